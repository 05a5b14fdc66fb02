"""The public Python names for readings. Import them from `bridgemin` itself."""

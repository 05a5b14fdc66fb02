"""The public Python names of the search. Import them from `bridgemin` itself."""

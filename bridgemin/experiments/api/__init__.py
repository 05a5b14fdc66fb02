"""The Python interface: `run`, `ConditionedBridge`, `design` and `expected_error`. Import them from `bridgemin`."""

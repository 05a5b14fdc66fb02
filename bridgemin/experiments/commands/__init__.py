"""The commands of the experiments, `design` and `schema`. Each delays its imports, so that --help is quick."""

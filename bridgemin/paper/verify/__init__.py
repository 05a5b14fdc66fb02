"""The checks of a folder of results: against the paper, exact values, its manifest, or another folder."""

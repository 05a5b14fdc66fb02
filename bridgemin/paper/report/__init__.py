"""The documents that set the paper's values beside ours: `report.tex`, and the README of a folder of results."""

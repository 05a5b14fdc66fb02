"""`report.tex`: the paper's tables and figures in one LaTeX document, with its printed values beside ours."""

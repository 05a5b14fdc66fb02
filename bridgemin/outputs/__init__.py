"""Reports, and their output as terminal tables, CSV, JSON, LaTeX and plots, or as a folder with a manifest."""

"""What questions work with: exact laws where the model has them, and otherwise paths drawn in blocks."""

"""What the questions compute with: blocks of drawn paths or a model's exact laws, and formulas for a single bridge."""

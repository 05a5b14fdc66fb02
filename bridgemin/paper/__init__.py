"""The paper's printed values, and the commands that reproduce and verify them. No result depends on those values."""

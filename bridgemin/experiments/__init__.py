"""The paper's five experiments: a config goes in, and a report comes out."""

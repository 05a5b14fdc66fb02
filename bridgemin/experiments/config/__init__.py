"""From YAML and options to a validated config."""

"""What the commands share: their flags, their help, printing, and saving results."""

"""What all plots share: axes, colours and rendering. Matplotlib is imported only when a plot is drawn."""

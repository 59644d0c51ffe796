"""What goes with carrying a factor: annotations, survival and other factors."""

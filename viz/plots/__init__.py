"""One plot in each file."""

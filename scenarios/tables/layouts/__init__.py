"""The ways in which times are laid out: one module for each."""

"""Getting an answer out of someone's function or program, whatever it does instead."""

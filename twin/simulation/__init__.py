"""The SimPy model of a line, and the timeline that it leaves behind."""

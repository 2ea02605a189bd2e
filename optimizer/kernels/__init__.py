"""Compiled building blocks that the algorithms share. None checks its indices: callers pass valid ones."""

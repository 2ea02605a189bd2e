"""Stepping through a run of the twin, and saying why each thing happened."""

"""Holding an evaluator's answers against the twin."""

"""Turning a line's conditions into what happens in one run: its luck, its stops and its clock."""

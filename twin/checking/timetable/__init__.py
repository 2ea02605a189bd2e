"""Checking whether a timetable from another tool can run on its line."""

"""A study's figures, tables and page, from plain data."""

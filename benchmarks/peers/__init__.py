"""Other tools, set to work on the same problem. They take lines whose machines all have the same gears."""

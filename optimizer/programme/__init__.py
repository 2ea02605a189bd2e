"""The integer programme of Li and Yang, and the solver behind it."""

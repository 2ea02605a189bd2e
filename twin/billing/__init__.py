"""What a run costs, and when it would cost least."""

"""Many runs of one schedule, each on its own luck, and what they say together."""

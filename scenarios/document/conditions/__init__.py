"""The keys that the formula does not cover: their schema, and the way to the model and back."""

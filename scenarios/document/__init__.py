"""The scenario file: from YAML text, through a schema, to a `Scenario`, and back."""

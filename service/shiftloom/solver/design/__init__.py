"""Build the roster from which the search starts."""

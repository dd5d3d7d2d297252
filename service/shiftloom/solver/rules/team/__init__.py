"""Rules that bear on several workers at once."""

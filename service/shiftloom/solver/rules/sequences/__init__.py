"""Rules on how work and rest follow one another from day to day."""

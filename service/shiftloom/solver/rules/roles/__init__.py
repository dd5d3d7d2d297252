"""Rules on which roles a worker may fill, and for how long at a time."""

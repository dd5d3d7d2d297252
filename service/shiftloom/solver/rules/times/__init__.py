"""Rules on when a worker may be at work at all."""

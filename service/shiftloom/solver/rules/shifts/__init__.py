"""Rules on the shape of a shift, and on the shifts of one day."""

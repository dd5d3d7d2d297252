"""Rules on how much a worker works in a day, in a week or over several weeks."""

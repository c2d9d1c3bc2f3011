"""Building from files of any size, a piece at a time."""

"""Seeded methods that touch only the seeds' surroundings, behind one table and `detect`."""

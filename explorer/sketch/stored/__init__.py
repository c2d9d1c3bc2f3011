"""Indexes and checkpoints on disk."""

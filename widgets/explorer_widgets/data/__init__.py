"""The Data panel: choosing what to open, and how to read it."""

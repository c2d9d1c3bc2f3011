"""The project file, which holds all of the user's work. docs/formats.md describes it."""

"""A reader for each format, and the `choice` among them. Each gives `Edges`."""

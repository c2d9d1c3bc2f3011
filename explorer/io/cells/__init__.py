"""Making sense of a table in any format: its layout, its columns and its values."""

"""From follows to signatures."""

"""From signatures to answers."""

"""What is known about the nodes: names, attributes and communities."""

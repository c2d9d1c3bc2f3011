"""The measures and walks that several families of methods share."""

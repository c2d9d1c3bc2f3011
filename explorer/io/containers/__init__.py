"""What a file is wrapped in: folders, archives, compression and text encodings."""

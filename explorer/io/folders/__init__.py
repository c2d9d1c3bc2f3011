"""What each file of a folder or archive is for."""

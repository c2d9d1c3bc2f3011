"""The user's lists, as a program sees them."""

"""The small views that the tabs are made of."""

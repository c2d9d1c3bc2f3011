"""The Workbench's side of a project: the list that is open, and the menu of all lists."""

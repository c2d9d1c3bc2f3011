"""The tabs of the Workbench. Each also works alone."""

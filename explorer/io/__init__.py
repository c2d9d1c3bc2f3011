"""Reading graphs from files and objects, and writing tables and networks."""

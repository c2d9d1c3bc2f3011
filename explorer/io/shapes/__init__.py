"""What a table is, decided from evidence before it is read. `decide` is the one place that does so."""

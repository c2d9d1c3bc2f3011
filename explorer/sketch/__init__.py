"""MinHash signatures, LSH band tables, and the Index that answers queries with them."""

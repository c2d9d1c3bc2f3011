"""From seeds to a ranking or a map, by any seeded method, on a Graph or an Index."""

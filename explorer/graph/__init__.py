"""The graph, its nodes and the results of queries."""

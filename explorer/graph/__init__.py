"""The graph, its nodes and the results of queries. Imports nothing else of ours."""

"""One observer's view of a network, and sorting it into circles (Hu and Lau, two-hop PageRank)."""

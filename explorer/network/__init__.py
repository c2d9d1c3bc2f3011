"""Central people, paths and recommendations (the Friendster report)."""

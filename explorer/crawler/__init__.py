"""Collecting follower lists from Bluesky and Mastodon through their public APIs. docs/crawling.md cites the sources."""

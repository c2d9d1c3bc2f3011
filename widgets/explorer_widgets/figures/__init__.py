"""Composing figures for print."""

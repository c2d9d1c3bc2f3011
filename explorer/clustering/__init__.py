"""Partitions of the whole network. (The package is not named `partition`, which would hide that function.)"""

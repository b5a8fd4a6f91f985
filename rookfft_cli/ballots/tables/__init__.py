"""Ballots in tables: where the cells come from, and one reader for each layout."""

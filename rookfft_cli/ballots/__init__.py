"""Profiles, and how ballot files become them."""

"""The spectrum, and the algorithms that compute and invert it."""

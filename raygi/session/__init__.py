"""Warm workers, the result cache and dispatch, and the work that stands on them."""

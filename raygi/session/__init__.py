"""Warm workers, the result cache, and the dispatch of jobs."""

"""A run's folder: its manifest and its Arrow log."""

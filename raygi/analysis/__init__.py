"""Statistics, tables and figures, all from Arrow logs alone."""

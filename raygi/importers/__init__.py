"""Turns published contacts, GPS logs and maps into The ONE's own files."""

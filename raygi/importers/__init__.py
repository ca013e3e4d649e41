"""Turns published contacts, GPS logs and maps into a folder of The ONE's own files."""

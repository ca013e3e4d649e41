"""Strongly typed genetic programming. Nothing here touches Ray, a JVM or a file."""

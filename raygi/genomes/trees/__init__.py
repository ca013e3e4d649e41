"""Strongly typed genetic programming, which the paper's genome and the policy genome share."""

"""Deriving each document again, from what was known just before it."""

"""The Account aggregate: what it holds, what it admits, and its commands."""

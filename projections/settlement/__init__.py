"""The one settlement mechanism: what is right, less what was billed, and why."""

"""The HTTP API: JSON in and out, under /api/."""

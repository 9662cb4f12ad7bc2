"""The web console and the HTTP API. Both are thin: they call the application."""

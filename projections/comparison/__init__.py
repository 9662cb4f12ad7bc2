"""Our prices beside those of other tariffs, or of another system."""

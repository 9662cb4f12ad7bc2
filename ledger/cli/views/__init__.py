"""Results as text for people. They are slow to import, so commands do that when they run."""

"""Runs over many accounts: planned in batches, here or on workers, and saved by one writer."""

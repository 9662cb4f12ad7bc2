"""Open items, allocation, late charges, write-offs and mandates, as pure functions."""

"""Runs that hold the ledger against something else: draft tariffs, or another system's bills."""

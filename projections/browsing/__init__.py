"""The whole ledger at a glance, and finding an account in it."""

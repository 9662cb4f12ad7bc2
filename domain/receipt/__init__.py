"""The aggregate of money that arrived at the bank, and whose it is."""

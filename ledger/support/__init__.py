"""What every part of the ledger may use: progress, logging, and writing a file safely."""

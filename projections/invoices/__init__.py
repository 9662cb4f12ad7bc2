"""What each customer document says. ledger/documents draws it."""

"""gasledger: an event-sourced billing ledger for Japanese gas retailers."""

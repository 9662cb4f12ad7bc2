"""The views of one account: its statement, a document's explanation, and its events."""

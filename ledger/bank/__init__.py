"""The banks' files: direct debits (口座振替), and statements of transfers (振込)."""

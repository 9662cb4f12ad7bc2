"""The tables that queries read, and the rows that each event adds to them."""

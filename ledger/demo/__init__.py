"""The demo: two years of an invented retailer, recorded as a real one would record them."""

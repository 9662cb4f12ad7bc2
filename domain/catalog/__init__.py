"""The aggregate of all that accounts share: tariffs, indices and the retailer's settings."""

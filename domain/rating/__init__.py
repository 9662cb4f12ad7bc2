"""Which tariff and discounts each period gets, and so what it costs."""

"""The form for a tariff. It starts from a version, and keeps all of that which it cannot show."""

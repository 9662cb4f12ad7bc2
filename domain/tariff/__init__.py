"""What a tariff file can say. Tariffs are data: no retailer's figure appears in code."""

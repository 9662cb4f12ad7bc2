"""The customer's documents, in Japanese, as PDF. Only `sheet` imports the PDF library."""

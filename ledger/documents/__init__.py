"""The customer's documents, in Japanese, as PDF."""

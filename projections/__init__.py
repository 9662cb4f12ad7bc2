"""Folds over events: settlement, statements, read models and reports."""

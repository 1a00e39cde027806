"""Households: survey records, their groups, inequality among them, and their demand."""

"""Household surveys: HEIS tables, flat files, and the decile table that sums either."""

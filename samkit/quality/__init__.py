"""The gates between the stages: suites of Great Expectations, run on the warehouse's tables."""

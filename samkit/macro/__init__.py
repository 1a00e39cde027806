"""Models of the economy over time, on yearly series."""

"""Input-output mathematics: symmetric tables, multipliers and the cost-push price model."""

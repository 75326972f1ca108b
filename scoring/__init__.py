"""Pure functions from signals or answers to scores and alert decisions."""

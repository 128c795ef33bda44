"""The algorithms. Each takes an objective, costs and `Settings`, and knows no problem, file or table."""

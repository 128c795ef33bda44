"""Facility location: each customer is served by the best of the chosen candidates.

Under a time limit, neighbours are used if all pairs cannot be ready in half of the time. Rows are then taken in random
order for 60 % of the time left. `ruwsm run` builds the pairs once for all its runs, outside their time limits.
"""

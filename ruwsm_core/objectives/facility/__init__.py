"""Facility location: each customer is served by the best of the chosen candidates."""

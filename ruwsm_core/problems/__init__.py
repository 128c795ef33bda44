"""Data and penalties become an objective and costs."""

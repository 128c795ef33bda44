"""Choosing the columns of a linear regression."""

"""Bayesian A-optimal design."""

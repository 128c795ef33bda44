"""Proven upper bounds on the optimum of f − c."""

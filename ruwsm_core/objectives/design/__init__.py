"""Optimal design by the A and the D criterion, with a prior or without one."""

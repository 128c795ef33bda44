"""Compiling and caching kernels, and the containers that they share."""

"""Weighted coverage, of a matrix or of a graph's nodes."""

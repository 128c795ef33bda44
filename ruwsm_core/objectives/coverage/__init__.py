"""Weighted coverage, of a matrix or of a graph's nodes.

On a large instance, prices for the bound are sought among the items that a good set covers at most twice, and the
elements near the margin. If the primal-dual method may have ended over 1.5 % from the linear relaxation, and there are
at most a few thousand items, the simplex method supplies them. After the attempt at a proof, the search uses only the
elements that the bound favours most, ten for each one chosen.
"""

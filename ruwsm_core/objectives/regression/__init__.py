"""Choosing the columns of a linear regression.

Columns are centred, scaled and entered in the table's order. Values, bounds and proofs all refer to the rule in
fits.py for when one is dependent.

The search is off by about 10⁻¹⁶ times the length of the standardized coefficients, or by up to 10⁻¹⁰ on a long table
whose inflation factors add up to at most 10⁶, which is condensed through its correlation matrix for speed. Where that
length exceeds 100, the reported R² is summed from the rows in twice the usual precision, to within 10⁻¹⁰.

Every bound takes the table to be off by 2.2·10⁻¹⁶ × (columns + √rows + 8), times the longest coefficients that a fit
can have. `exact` fits every set that close to the best afresh, and scores the highest 32 accurately. Any others keep
their allowance in the bound.
"""

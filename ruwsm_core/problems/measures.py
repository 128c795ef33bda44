"""The columns that judge a set better than its profit does. A report goes by the first that its runs have."""

from ..objectives.facility.terms import TOTAL_COST, UNSERVED

MEASURES = (TOTAL_COST, UNSERVED)

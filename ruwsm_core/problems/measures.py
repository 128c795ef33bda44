"""The columns that judge a set better than its profit does. A report goes by the first that its runs have."""

from ..objectives.design.terms import A_VALUE, D_VALUE
from ..objectives.facility.terms import COVERED, TOTAL_COST, UNSERVED

MEASURES = (COVERED, TOTAL_COST, UNSERVED, D_VALUE, A_VALUE)

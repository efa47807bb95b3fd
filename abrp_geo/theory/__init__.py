"""Trip sizes from Çavdar, Geunes, Nie and Wang, *Approximate Solutions for Multi-Trip Route
Planning in Time-Sensitive Situations*. A tour of n stops is taken to last κ·√n.
"""

from abrp_geo.theory.allocation import (
    Allocation,
    allocate,
    exact_sizes,
    gr_sizes,
    satisfaction_of,
)
from abrp_geo.theory.relaxation import relaxed_sizes

__all__ = ["Allocation", "allocate", "exact_sizes", "gr_sizes", "relaxed_sizes", "satisfaction_of"]

"""The paper's mathematics: the best trip sizes, if a tour of n stops lasts κ·√n.

The paper is Çavdar, Geunes, Nie and Wang, *Approximate Solutions for Multi-Trip Route Planning in
Time-Sensitive Situations*. Start at `allocation.py`, which sizes trips in whole people.
`curves.py` does so for any satisfaction curve. `relaxation.py` allows fractions, and shows where
the golden-ratio rule's 86.7% comes from.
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

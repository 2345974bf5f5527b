"""An oracle for the tests of floating-point programs. See notes/oracle.md."""

from exactcanon.checking.oracle import (
    Comparison,
    compare_criteria,
    compare_projector,
    compare_spectrum,
    compare_sums_of_squares,
)
from exactcanon.checking.separation import Separation, separation

__all__ = [
    "Comparison",
    "Separation",
    "compare_criteria",
    "compare_projector",
    "compare_spectrum",
    "compare_sums_of_squares",
    "separation",
]

"""An oracle for the tests of floating-point programs. See notes/oracle.md."""

from exactcanon.checking.grading import Grades, grade
from exactcanon.checking.oracle import (
    Comparison,
    compare_criteria,
    compare_projector,
    compare_spectrum,
    compare_sums_of_squares,
)
from exactcanon.checking.separation import Separation, separation
from exactcanon.checking.strategies import block_designs, unbalanced_layouts

__all__ = [
    "Comparison",
    "Grades",
    "Separation",
    "block_designs",
    "compare_criteria",
    "compare_projector",
    "compare_spectrum",
    "compare_sums_of_squares",
    "grade",
    "separation",
    "unbalanced_layouts",
]

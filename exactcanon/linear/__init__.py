"""Linear models: estimable functions and sums of squares."""

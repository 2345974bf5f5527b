"""Where a stored pickle looks for the variances of a block design."""

from exactcanon.information.variances import CanonicalVariances, PairwiseVariances

__all__ = ["CanonicalVariances", "PairwiseVariances"]

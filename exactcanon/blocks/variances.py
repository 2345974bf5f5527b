"""Where a stored pickle looks for the variances of a block design."""

from exactcanon.information.variances import CanonicalVariances, Extended, PairwiseVariances

__all__ = ["CanonicalVariances", "Extended", "PairwiseVariances"]

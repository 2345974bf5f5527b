"""What kind of design this is, and the classical upper bounds on its A-efficiency."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from exactcanon.blocks.plots import Plots
from exactcanon.exact import integers
from exactcanon.exact.integers import Array


@dataclass(frozen=True)
class Indicators:
    """Properties that need no eigenvalues. The names are those of the ext-rep format.

    Attributes:
        r, k: The replication and the block size, if they are constant.
        concurrence: The number of blocks that hold a pair (lambda), if it is constant and not 0.
        variance_balanced: The canonical variances are finite and equal.
        efficiency_balanced: The canonical efficiency factors are equal and not 0.
    """

    binary: bool
    repeated_blocks: bool
    connected: bool
    equireplicate: bool
    constant_blocksize: bool
    pairwise_balanced: bool
    variance_balanced: bool
    efficiency_balanced: bool
    r: int | None
    k: int | None
    concurrence: int | None


@dataclass(frozen=True)
class Bounds:
    """Upper bounds on A, from the parameters alone. No design need reach them.

    Attributes:
        binary: For any binary design, or None if this one is not binary.
        resolvable: For any resolvable design with this v, b and r, or None if there can be none.
            It does not say that this design is resolvable.
    """

    binary: Fraction | None
    resolvable: Fraction | None


def constant(values: Array) -> int | None:
    return int(values[0]) if (values == values[0]).all() else None


def indicators(plots: Plots) -> Indicators:
    connected = not any(plots.component)
    r, k = constant(plots.replications), constant(plots.sizes)
    pairs = np.triu_indices(plots.v, 1)
    concurrence = constant(integers.product(plots.incidence, plots.incidence.T)[pairs]) or None
    information = plots.information()[0][pairs]
    weights = plots.replications[pairs[0]] * plots.replications[pairs[1]]
    proportional = np.array_equal(
        integers.multiply(information, weights[:1]), integers.multiply(weights, information[:1])
    )
    ordered = plots.treatments[np.lexsort((plots.treatments, plots.blocks))]
    blocks = {block.tobytes() for block in np.split(ordered, np.cumsum(plots.sizes)[:-1])}
    return Indicators(
        binary=integers.height(plots.incidence) == 1,
        repeated_blocks=len(blocks) < plots.b,
        connected=connected,
        equireplicate=r is not None,
        constant_blocksize=k is not None,
        pairwise_balanced=concurrence is not None,
        variance_balanced=connected and constant(information) is not None,
        efficiency_balanced=connected and proportional,
        r=r,
        k=k,
        concurrence=concurrence,
    )


def a_bounds(plots: Plots) -> Bounds:
    """Bound the harmonic mean of the efficiency factors by way of their sum.

    In a binary design they fall short of 1 by sum(n_ij / (r_i k_j)) - 1 in all, which is b / r - 1
    with equal replication and v / k - 1 with equal blocks. In a resolvable one at most b - r of
    them share that loss, and the harmonic mean is largest when they share it equally.
    """
    if integers.height(plots.incidence) > 1:
        return Bounds(None, None)
    v, b, r = plots.v, plots.b, constant(plots.replications)
    loss = max(Fraction(b, int(plots.replications.max())), Fraction(v, int(plots.sizes.max())))
    k = constant(plots.sizes)
    resolvable = None
    if r is not None and r > 1 and not (k and v % k):
        resolvable = Fraction((v - 1) * (r - 1), (v - 1) * (r - 1) + b - r)
    return Bounds((v - loss) / (v - 1), resolvable)

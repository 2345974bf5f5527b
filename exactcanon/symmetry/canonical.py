"""Canonical forms. They hold the whole object, so that equal forms prove an isomorphism.

They depend on the library's version, which `require_library` gives.
"""

import numpy as np

from exactcanon.blocks.design import BlockDesign
from exactcanon.symmetry.graphs import incidence_graph, matrix_graph, require_library, sorted_blocks
from exactcanon.symmetry.side import Side

__all__ = ["concurrence_form", "design_form", "require_library"]


def design_form(design: BlockDesign) -> bytes:
    """Return the same for two designs exactly when a relabelling makes their blocks the same."""
    require_library()
    blocks = sorted_blocks(design._plots)
    order = incidence_graph(design.v, blocks).canonical_order()
    place = {treatment: number for number, treatment in enumerate(order)}
    relabelled = sorted(sorted(place[x] for x in block) for block in blocks)
    return _spelt([[design.v], *relabelled])


def concurrence_form(design: BlockDesign) -> bytes:
    """Return the same for two designs exactly when a relabelling makes their N N' the same."""
    require_library()
    matrix = Side(design._plots).concurrence
    order = matrix_graph(matrix).canonical_order()
    rows = matrix[np.ix_(order, order)].tolist()
    return _spelt([row[number:] for number, row in enumerate(rows)])


def _spelt(rows: list[list[int]]) -> bytes:
    return ";".join(" ".join(map(str, row)) for row in rows).encode()

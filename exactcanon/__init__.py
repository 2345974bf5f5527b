"""Experimental designs analysed in exact arithmetic.

The public interface is the names in `__all__`, with `exactcanon.testing`. Subpackages are internal.
Names are imported on first use, so that the command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

_HOMES = {
    "errors": "ExactcanonError ExactcanonWarning InputError InternalError LimitError",
    "exact.algebraic": "Algebraic",
    "exact.matrix": "Matrix",
    "exact.real": "Real to_text",
    "exact.spectrum": "Spectrum",
    "decomposition.anatomy": "Anatomy anatomy",
    "decomposition.joint": "Joint combine",
    "decomposition.projector": "Projector",
    "decomposition.structure": "Structure structure",
    "blocks.constructions": "alpha_design cyclic_design square_lattice",
    "blocks.design": "BlockDesign",
    "linear.anova": "Anova anova",
    "linear.estimable": "Estimable estimable",
    "linear.strata": "StratifiedAnova",
    "files.designs": "read_designs",
    "files.examples": "example",
    "files.extrep_writer": "write_extrep",
    "files.tables": "read_layout",
    "checking.verify": "Verification verify",
    "checking.vectors": "write_vectors",
    "catalogue.families": "cyclic_designs",
    "catalogue.store": "Survey load_survey",
    "catalogue.summary": "Summary summarize",
    "catalogue.survey": "save_survey survey",
    "reports.plots": "plot",
}
_HOME = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_HOME)  # noqa: PLE0605


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOME:
            raise AttributeError(f"module 'exactcanon' has no attribute {name!r}")
        return getattr(importlib.import_module(f"exactcanon.{_HOME[name]}"), name)

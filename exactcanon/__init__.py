"""Experimental designs analysed in exact arithmetic.

The public interface is the names in `__all__`, with `exactcanon.testing`. Subpackages are internal.
Names are imported on first use, so that the command line starts quickly.
"""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

__all__ = [
    "Algebraic",
    "Anatomy",
    "Anova",
    "BlockDesign",
    "Estimable",
    "ExactcanonError",
    "ExactcanonWarning",
    "InputError",
    "InternalError",
    "Joint",
    "LimitError",
    "Matrix",
    "Projector",
    "Real",
    "Spectrum",
    "StratifiedAnova",
    "Structure",
    "Summary",
    "Survey",
    "Verification",
    "alpha_design",
    "anatomy",
    "anova",
    "combine",
    "cyclic_design",
    "cyclic_designs",
    "estimable",
    "example",
    "load_survey",
    "plot",
    "read_designs",
    "read_layout",
    "save_survey",
    "square_lattice",
    "structure",
    "summarize",
    "survey",
    "to_text",
    "verify",
    "write_extrep",
    "write_vectors",
]

if TYPE_CHECKING:
    from exactcanon.blocks.constructions import alpha_design, cyclic_design, square_lattice
    from exactcanon.blocks.design import BlockDesign
    from exactcanon.catalogue.families import cyclic_designs
    from exactcanon.catalogue.store import Survey, load_survey
    from exactcanon.catalogue.summary import Summary, summarize
    from exactcanon.catalogue.survey import save_survey, survey
    from exactcanon.checking.vectors import write_vectors
    from exactcanon.checking.verdicts import Verification
    from exactcanon.checking.verify import verify
    from exactcanon.decomposition.anatomy import Anatomy, anatomy
    from exactcanon.decomposition.joint import Joint, combine
    from exactcanon.decomposition.projector import Projector
    from exactcanon.decomposition.structure import Structure, structure
    from exactcanon.errors import (
        ExactcanonError,
        ExactcanonWarning,
        InputError,
        InternalError,
        LimitError,
    )
    from exactcanon.exact.algebraic import Algebraic
    from exactcanon.exact.matrix import Matrix
    from exactcanon.exact.real import Real, to_text
    from exactcanon.exact.spectrum import Spectrum
    from exactcanon.files.designs import read_designs
    from exactcanon.files.examples import example
    from exactcanon.files.extrep_writer import write_extrep
    from exactcanon.files.tables import read_layout
    from exactcanon.linear.anova import Anova, anova
    from exactcanon.linear.estimable import Estimable, estimable
    from exactcanon.linear.strata import StratifiedAnova
    from exactcanon.reports.plots import plot
else:
    _HOMES = {
        "blocks.constructions": "alpha_design cyclic_design square_lattice",
        "blocks.design": "BlockDesign",
        "catalogue.families": "cyclic_designs",
        "catalogue.store": "Survey load_survey",
        "catalogue.summary": "Summary summarize",
        "catalogue.survey": "save_survey survey",
        "checking.vectors": "write_vectors",
        "checking.verdicts": "Verification",
        "checking.verify": "verify",
        "decomposition.anatomy": "Anatomy anatomy",
        "decomposition.joint": "Joint combine",
        "decomposition.projector": "Projector",
        "decomposition.structure": "Structure structure",
        "errors": "ExactcanonError ExactcanonWarning InputError InternalError LimitError",
        "exact.algebraic": "Algebraic",
        "exact.matrix": "Matrix",
        "exact.real": "Real to_text",
        "exact.spectrum": "Spectrum",
        "files.designs": "read_designs",
        "files.examples": "example",
        "files.extrep_writer": "write_extrep",
        "files.tables": "read_layout",
        "linear.anova": "Anova anova",
        "linear.estimable": "Estimable estimable",
        "linear.strata": "StratifiedAnova",
        "reports.plots": "plot",
    }

    def __getattr__(name: str) -> Any:
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(importlib.import_module(f"exactcanon.{home}"), name)
        raise AttributeError(f"module 'exactcanon' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]

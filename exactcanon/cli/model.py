"""The options that say what is eliminated from a design. They pass the argument `model`."""

from click import option

from exactcanon.cli.options import bundle, choice, covariates
from exactcanon.information.model import Model

takes_model = bundle(
    "model",
    Model,
    option(
        "--eliminate",
        metavar="FORMULA",
        help="Every term but the treatments; by default blocks, or a grid's rows and columns.",
    ),
    covariates,
    option(
        "--control",
        "controls",
        multiple=True,
        metavar="LEVEL",
        help="A treatment that is a control.",
    ),
    option(
        "--ratio",
        "ratios",
        multiple=True,
        metavar="TERM=Q",
        help="TERM is random, with Q times the plots' variance.",
    ),
    option(
        "--carryover",
        nargs=2,
        metavar="SUBJECT PERIOD",
        help="Add the factor carryover: the subject's treatment in the period before.",
    ),
    option(
        "--effects",
        type=choice("direct", "carryover"),
        help="Which of a crossover's effects to compare; direct by default.",
    ),
)

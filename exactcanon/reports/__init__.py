"""One table model, its writers, and plots. Importing a subject's module registers its reports."""

from exactcanon.reports import anatomy, blocks, comparisons, linear, surveys, symmetry, verdicts

__all__ = ["anatomy", "blocks", "comparisons", "linear", "surveys", "symmetry", "verdicts"]

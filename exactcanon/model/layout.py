"""A table of units, and its columns read as factors or covariates."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from exactcanon.errors import InputError, UnknownName, at, listing, quoted, warn
from exactcanon.exact.rational import ratio
from exactcanon.model import variables
from exactcanon.model.formula import Formula
from exactcanon.model.variables import Covariate, Factor


class Layout:
    """Named columns of equal length: a DataFrame, any mapping, or what a file held.

    Args:
        lines: For a file, the line that each row was on.
        doubts: For columns whose numbers can be read in two ways, what to tell whoever tries.
    """

    def __init__(
        self,
        columns: Any,
        lines: Sequence[int] | None = None,
        doubts: Mapping[str, str] | None = None,
    ) -> None:
        if not hasattr(columns, "keys"):
            raise InputError(
                f"a layout is a DataFrame or a mapping of columns, not {type(columns).__name__}; "
                "read a file with read_layout"
            )
        self.columns: Mapping[Any, Any] = columns
        self.names = [str(key) for key in columns]
        self.lines, self.doubts = lines, doubts or {}
        self._rows: list[int] | None = None
        self._length: int | None = None
        self._factors: dict[str, Factor] = {}
        if not self.names:
            raise InputError("the layout has no columns")
        self._length = self.size = len(self.cells(self.names[0]))

    @staticmethod
    def of(data: Any) -> Layout:
        return data if isinstance(data, Layout) else Layout(data)

    def resolve(self, name: str) -> str:
        """Return the column called `name`, in another letter case if only one fits."""
        fits = [known for known in self.names if known == name]
        fits = fits or [known for known in self.names if known.casefold() == name.casefold()]
        if not fits:
            raise UnknownName(f"there is no column {quoted(name)}; there are {listing(self.names)}")
        if len(fits) > 1:
            raise InputError(f"{quoted(name)} could be any of the columns {listing(fits)}")
        return fits[0]

    def place(self, unit: int) -> str:
        row = unit if self._rows is None else self._rows[unit]
        return f"row {row + 1}" + (f" (line {self.lines[row]})" if self.lines else "")

    def _column(self, name: str) -> Any:
        return self.columns[list(self.columns)[self.names.index(name)]]

    def cells(self, name: str) -> list[Any]:
        cells = variables.values_of(self._column(name), f"column {quoted(name)}")
        if self._length not in (None, len(cells)):
            raise InputError(
                f"column {quoted(name)} has {len(cells)} values "
                f"but {quoted(self.names[0])} has {self._length}"
            )
        return cells if self._rows is None else [cells[i] for i in self._rows]

    def complete(self, names: Iterable[str]) -> Layout:
        """Return the rows that have a value in each of the named columns."""
        missing = np.zeros(self.size, bool)
        for name in dict.fromkeys(map(self.resolve, names)):
            missing |= np.fromiter(map(variables.is_missing, self.cells(name)), bool, self.size)
        if not missing.any():
            return self
        result = Layout(self.columns, self.lines, self.doubts)
        result._rows = np.flatnonzero(~missing).tolist()
        result.size = len(result._rows)
        return result

    def _refuse_missing(self, name: str, value: Any, unit: int) -> None:
        if variables.is_missing(value):
            raise InputError(
                f"column {quoted(name)} has no value in {self.place(unit)}; "
                "fill it in or remove the row"
            )

    def factor(self, name: str) -> Factor:
        name = self.resolve(name)
        if name not in self._factors:
            categories = getattr(getattr(self._column(name), "dtype", None), "categories", None)
            distinct, codes = variables.encode(self.cells(name), f"column {quoted(name)}")
            if gaps := [i for i, level in enumerate(distinct) if variables.is_missing(level)]:
                self._refuse_missing(name, None, int(np.argmax(codes == gaps[0])))
            factor = self._factors[name] = variables.make_factor(name, distinct, codes, categories)
            if categories is None and variables.looks_measured(factor):
                warn(
                    f"{quoted(name)} is a factor with {len(factor.levels)} levels but looks "
                    f"like measurements; if it is, use --covariate {quoted(name)} "
                    "(covariates= in Python)"
                )
        return self._factors[name]

    def covariate(self, name: str, role: str = "covariate") -> Covariate:
        name = self.resolve(name)
        if name in self.doubts:
            raise InputError(self.doubts[name])
        cells = self.cells(name)
        with at(f"the {role} {quoted(name)}"):
            ratios: list[Any] = list(itertools.takewhile(bool, map(ratio, cells)))
        if (unit := len(ratios)) < len(cells):
            self._refuse_missing(name, text := cells[unit], unit)
            hint = "; for a comma give --decimal comma or --decimal point" * ("," in str(text))
            raise InputError(
                f"the {role} {quoted(name)} has {quoted(text)} in {self.place(unit)}, "
                f"which is not a number{hint}"
            )
        return variables.make_covariate(ratios)

    def covariate_names(self, names: Iterable[str] | str) -> frozenset[str]:
        return frozenset(map(self.resolve, [names] if isinstance(names, str) else names))

    def bind(self, formula: Formula) -> Formula:
        """Return the formula in the layout's own spelling of its columns."""
        with at(f"in {quoted(formula.text)}"):
            names = {name: self.resolve(name) for name in formula.variables}
            response = formula.response and self.resolve(formula.response)
            if len({*names.values(), response}) <= len(names):
                raise InputError("one column is spelt in two letter cases; use one spelling")
        terms = tuple(tuple(names[name] for name in term) for term in formula.terms)
        return replace(formula, response=response, terms=terms)

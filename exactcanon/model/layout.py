"""A table of units, and its columns read as factors or covariates."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from exactcanon.errors import InputError, UnknownName, listing, quoted, warn
from exactcanon.exact.integers import Array
from exactcanon.model import variables
from exactcanon.model.containers import Column, column_of, named_columns
from exactcanon.model.covariates import read_covariate
from exactcanon.model.variables import Covariate, Factor

if TYPE_CHECKING:
    from pandas import DataFrame


class Layout:
    """Named columns of equal length: any table in memory, or what a file held.

    A column is looked at only when it is first asked for.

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
        named = named_columns(columns)
        if not named:
            raise InputError("the layout has no columns")
        self.columns: Mapping[Any, Any] = columns
        self.names = [name for name, _ in named]
        self.lines, self.doubts = lines, doubts or {}
        self._given = dict(named[::-1])  # of two with one name, the first
        self._kept: Array | None = None  # which of the given rows, if not all
        self._whole: dict[str, Column] = {}
        self._factors: dict[str, Factor] = {}
        self._covariates: dict[str, Covariate] = {}
        self.size = len(self._whole_column(self.names[0]))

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
        row = unit if self._kept is None else int(np.flatnonzero(self._kept)[unit])
        return f"row {row + 1}" + (f" (line {self.lines[row]})" if self.lines else "")

    def _whole_column(self, name: str) -> Column:
        if name not in self._whole:
            if isinstance(self._given[name], set | frozenset):
                raise InputError(f"column {quoted(name)} is a set, which has no order; give a list")
            column = column_of(self._given[name], f"column {quoted(name)}")
            first = self._whole.get(self.names[0], column)
            if len(column) != len(first):
                raise InputError(
                    f"column {quoted(name)} has {len(column)} values "
                    f"but {quoted(self.names[0])} has {len(first)}"
                )
            self._whole[name] = column
        return self._whole[name]

    def _column(self, name: str) -> Column:
        column = self._whole_column(name)
        return column if self._kept is None else column.where(self._kept)

    def _missing(self, name: str) -> Array:
        missing = self._whole_column(name).missing
        return missing if self._kept is None else missing[self._kept]

    def _filled_column(self, name: str) -> Column:
        if (missing := self._missing(name)).any():
            raise InputError(
                f"column {quoted(name)} has no value in {self.place(int(np.argmax(missing)))}; "
                "fill it in or remove the row"
            )
        return self._column(name)

    def cells(self, name: str) -> list[Any]:
        return self._column(name).cells()

    def to_frame(self) -> DataFrame:
        """Return the cells as they are, categorical where the levels have a stated order."""
        from pandas import Categorical, DataFrame, Series

        def series(column: Column) -> Series[Any]:
            if column.order is None:
                return Series(column.cells(), dtype=object)
            return Series(Categorical(column.cells(), list(dict.fromkeys(column.order))))

        return DataFrame({name: series(self._column(name)) for name in self.names})

    def complete(self, names: Iterable[str]) -> Layout:
        """Return the rows that have a value in each of the named columns."""
        columns = [self._whole_column(self.resolve(name)) for name in names]
        kept = np.ones(self.size, bool) if self._kept is None else self._kept.copy()
        for column in columns:
            kept &= ~column.missing
        if (size := int(kept.sum())) == self.size:
            return self
        result = copy.copy(self)
        result.size, result._kept, result._factors, result._covariates = size, kept, {}, {}
        return result

    def with_column(self, name: str, values: Array) -> Layout:
        """Return the layout with a new factor, given by an integer for each row that is kept."""
        whole = values
        if self._kept is not None:
            whole = np.zeros(len(self._kept), values.dtype)
            whole[self._kept] = values
        result = copy.copy(self)
        result.names = [*self.names, name]
        result._whole = self._whole | {name: Column(whole, order=np.unique(values).tolist())}
        result._factors, result._covariates = dict(self._factors), dict(self._covariates)
        return result

    def factor(self, name: str) -> Factor:
        name = self.resolve(name)
        if name not in self._factors:
            column = self._filled_column(name)
            distinct, codes = variables.encode(column.values, f"column {quoted(name)}")
            factor = variables.make_factor(name, distinct, codes, column.order)
            self._factors[name] = factor
            if column.order is None and variables.looks_measured(factor):
                warn(
                    f"{quoted(name)} is a factor with {len(factor.levels)} levels but looks "
                    f"like measurements; if it is, use --covariate {quoted(name)} "
                    "(covariates= in Python)"
                )
        return self._factors[name]

    def covariate(self, name: str, role: str = "covariate") -> Covariate:
        """Return a column as numbers. Dates count days from 1970-01-01, and durations are days."""
        name = self.resolve(name)
        if name in self.doubts:
            raise InputError(self.doubts[name])
        if name not in self._covariates:
            self._covariates[name] = read_covariate(
                self._filled_column(name), f"the {role} {quoted(name)}", self.place
            )
        return self._covariates[name]

"""The one way in for data from Python: any table or column becomes `Column`s.

NumPy and pandas are read directly, since masks and index labels matter; narwhals reads the rest.
"""

from __future__ import annotations

import itertools
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from exactcanon.errors import InputError, quoted, warn
from exactcanon.exact.integers import Array


def is_missing(value: object) -> bool:
    if isinstance(value, str):
        return not value.strip()
    if value is None or type(value).__name__ in ("NAType", "MaskedConstant"):
        return True
    unequal: object = value != value  # NaN and NaT
    return unequal is True or unequal is np.True_ or getattr(value, "is_valid", True) is False


@dataclass(frozen=True, eq=False)
class Column:
    """The cells of a column, whatever held them.

    Attributes:
        values: A list with None for a null, or a vector of NumPy's numbers.
        nulls: For a vector, which of its entries stand for nothing.
        order: The order of the levels, if the container states one.
        codes: If the values are value labels, the number that each stands for.
    """

    values: list[Any] | Array
    nulls: Array | None = None
    order: Sequence[Any] | None = None
    codes: Mapping[str, str] | None = None

    def __len__(self) -> int:
        return len(self.values)

    def cells(self) -> list[Any]:
        cells = list(self.values) if isinstance(self.values, list) else scalars(self.values)
        for row in () if self.nulls is None else np.flatnonzero(self.nulls).tolist():
            cells[row] = None
        return cells

    @cached_property
    def missing(self) -> Array:
        """Which cells are null, NaN or blank."""
        values = self.values
        if not isinstance(values, list):
            gaps: Array = values != values
            return gaps if self.nulls is None else gaps | self.nulls
        with suppress(TypeError):  # most columns of a file are text from end to end
            if all(map(str.strip, values)):
                return np.zeros(len(values), bool)
        kinds = set(map(type, values))
        if kinds <= {str, type(None)} and not any(map(str.isspace, filter(None, values))):
            return ~np.fromiter(map(bool, values), bool, len(values))
        return np.fromiter(map(is_missing, values), bool, len(values))

    def where(self, kept: Array) -> Column:
        """Return the cells that a mask keeps."""
        if isinstance(self.values, list):
            return replace(self, values=list(itertools.compress(self.values, kept.tolist())))
        nulls = None if self.nulls is None else self.nulls[kept]
        return replace(self, values=self.values[kept], nulls=nulls)


def scalars(values: Array) -> list[Any]:
    """Return an array's entries as Python's own, wherever those mean the same."""
    kind = values.dtype.kind
    if kind == "f" and values.itemsize < 8:
        return list(values)  # widening would change the shortest decimal
    if kind in "mM" and np.datetime_data(values.dtype)[0] == "ns":  # too fine for `datetime`
        from pandas import array

        return list(array(values)) if values.ndim == 1 else list(values)
    return list(values.tolist())


def _is_pandas(value: object, kind: str) -> bool:
    return "pandas" in sys.modules and isinstance(value, getattr(sys.modules["pandas"], kind))


def _library(value: object) -> str:
    return type(value).__module__.partition(".")[0]


def _is_numbers(values: Array) -> bool:
    return values.ndim == 1 and values.dtype.kind in "biuf"


def _with_nulls(present: Array | list[Any], nulls: Array) -> Column:
    """Put the values that are present back among the nulls."""
    if isinstance(present, np.ndarray) and _is_numbers(present):
        values = np.zeros(len(nulls), present.dtype)
        values[~nulls] = present
        return Column(values, nulls)
    cells = present if isinstance(present, list) else scalars(present)
    if nulls.any():
        following = iter(cells)
        cells = [None if null else next(following) for null in nulls.tolist()]
    return Column(cells)


def _from_pandas(given: Any) -> Column:
    nulls = np.asarray(given.isna())
    present = given[~nulls] if nulls.any() else given
    array = np.asarray(present)
    column = _with_nulls(array if _is_numbers(array) else present.tolist(), nulls)
    categories = getattr(given.dtype, "categories", None)
    return column if categories is None else replace(column, order=values_of(categories, ""))


def _from_narwhals(series: Any) -> Column:
    import narwhals.stable.v2 as nw

    kind, nulls = series.dtype, series.is_null().to_numpy()
    listed = (nw.String, nw.Binary, nw.Decimal, nw.Int128, nw.UInt128)
    if getattr(kind, "time_unit", None) == "ns" and not getattr(kind, "time_zone", None):
        ticks = series.drop_nulls().cast(nw.Int64).to_numpy()  # `datetime` would drop nanoseconds
        column = _with_nulls(ticks.view("m8[ns]" if kind == nw.Duration else "M8[ns]"), nulls)
    elif kind.is_temporal() or kind.is_nested() or kind in listed:
        column = Column(series.to_list())
    else:
        column = _with_nulls(series.drop_nulls().to_numpy(), nulls)  # which keeps a float32
    if isinstance(kind, nw.Enum):
        return replace(column, order=kind.categories)
    if nw.is_ordered_categorical(series):
        return replace(column, order=series.cat.get_categories().to_list())
    return column


def _as_series(given: Any) -> Any:
    """Return a column of Polars or Arrow as narwhals holds it, and None for anything else."""
    if _library(given) not in ("polars", "pyarrow", "narwhals"):
        return None
    import narwhals.stable.v2 as nw

    if _library(given) == "pyarrow" and isinstance(given, sys.modules["pyarrow"].Array):
        given = sys.modules["pyarrow"].chunked_array([given])
    series = nw.from_native(given, series_only=True, pass_through=True)
    return series if isinstance(series, nw.Series) else None


def column_of(given: Any, name: str) -> Column:
    """Read a list, array or Series; `name` is what an error calls it."""
    if isinstance(given, Column):
        return given
    if isinstance(given, str | bytes) or not isinstance(given, Iterable) or not _has_axes(given):
        raise InputError(f"{name} must be a list of values, not {quoted(given)}")
    if hasattr(given, "columns"):
        raise InputError(f"{name} must be a list of values, not a table")
    if isinstance(given, np.ndarray):
        if not hasattr(given, "mask"):
            array = np.array(given)  # a copy, since results are computed late
            return Column(array if _is_numbers(array) else scalars(array))
        if given.ndim > 1:
            return Column(list(given))
        return _with_nulls(np.ma.compressed(given), np.ma.getmaskarray(given))
    if hasattr(given, "isna") and hasattr(given, "dtype") and not _is_pandas(given, "MultiIndex"):
        return _from_pandas(given)
    if (series := _as_series(given)) is not None:
        return _from_narwhals(series)
    if hasattr(given, "__array__") and hasattr(given, "dtype"):
        return column_of(np.asarray(given), name)
    if getattr(given, "typecode", None) == "f":
        return Column(np.array(given))
    return Column(list(given))


def _has_axes(given: object) -> bool:
    return getattr(given, "ndim", 1) != 0


def values_of(given: Any, name: str) -> list[Any]:
    """Return the cells of a list, array or Series, with None for a null."""
    return list(given) if type(given) in (list, tuple) else column_of(given, name).cells()


def _as_frame(data: Any) -> Any:
    """Return a table of Polars, Arrow or their like as narwhals holds it, or else None."""
    if _library(data) in ("builtins", "numpy", "pandas", "pathlib", "_io", "exactcanon"):
        return None
    import narwhals.stable.v2 as nw

    try:
        if _library(data) == "pyarrow" and hasattr(data, "num_rows"):
            data = sys.modules["pyarrow"].table(data)  # it may be a batch of records
        frame = nw.from_native(data, pass_through=True)
    except nw.exceptions.DuplicateError:
        raise InputError("two of the layout's columns have the same name") from None
    return frame if isinstance(frame, nw.DataFrame | nw.LazyFrame) else None


def is_table(data: object) -> bool:
    """Tell named columns in memory from a file or a list."""
    return _is_mapping(data) or bool(_fields(data)) or _as_frame(data) is not None


def _is_mapping(data: object) -> bool:
    return hasattr(data, "keys") and not _is_pandas(data, "Series")


def _fields(data: object) -> tuple[str, ...]:
    return data.dtype.names or () if isinstance(data, np.ndarray) else ()


def named_columns(data: Any) -> list[tuple[str, Any]]:
    """Return a table's names, each with what `column_of` takes, so that rows pair by position."""
    if _is_pandas(data, "DataFrame"):
        return [(str(name), column) for name, column in data.items()]
    if _is_mapping(data):
        return _paired([(str(name), data[name]) for name in data])
    if _fields(data):
        return [(name, data[name]) for name in _fields(data)]
    if (frame := _as_frame(data)) is None:
        raise InputError(
            f"a layout is a DataFrame or a mapping of columns, not {type(data).__name__}; "
            "read a file with read_layout"
        )
    frame = frame.collect() if hasattr(frame, "collect") else frame
    return [(name, frame.get_column(name)) for name in frame.columns]


def _row_labels(column: Any) -> list[Any] | None:
    if isinstance(column, Mapping):
        return list(column)
    return values_of(column.index, "an index") if _is_pandas(column, "Series") else None


def _paired(named: list[tuple[str, Any]]) -> list[tuple[str, Any]]:
    """Put dicts and Series in one order of their labels. A label that one lacks is a null there."""
    labels = [_row_labels(column) for _, column in named]
    named = [(n, list(x.values()) if isinstance(x, Mapping) else x) for n, x in named]
    labelled = [(name, own) for (name, _), own in zip(named, labels) if own is not None]
    other = next((name for name, own in labelled if own != labelled[0][1]), None)
    if other is None:
        return named
    problem = f"columns {quoted(labelled[0][0])} and {quoted(other)} label their rows differently"
    for (name, _), own in zip(named, labels):
        if own is None or len(set(own)) < len(own):
            raise InputError(
                f"{problem}, and {quoted(name)} {'has no' if own is None else 'repeats its'} "
                "labels; give all the same labels to pair by label, or lists to pair by position"
            )
    every = list(dict.fromkeys(label for _, own in labelled for label in own))
    if len({len(own) for _, own in labelled}) == 1 and len(every) > len(labelled[0][1]):
        warn(f"{problem}; they are paired by label, so give lists to pair them by position")
    return [
        (name, _in_order(column_of(column, name), own or [], every))
        for (name, column), own in zip(named, labels)
    ]


def _in_order(column: Column, labels: list[Any], wanted: list[Any]) -> Column:
    cells = dict(zip(labels, column.cells()))
    return Column([cells.get(label) for label in wanted], order=column.order)

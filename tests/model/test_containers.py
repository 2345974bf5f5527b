import array
import datetime as dt
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import exactcanon as ec
from exactcanon.errors import held_notes
from exactcanon.exact.rational import rational
from exactcanon.model.containers import is_table
from exactcanon.model.layout import Layout

pa = pytest.importorskip("pyarrow")
pl = pytest.importorskip("polars")


def numbers(column):
    x = Layout({"x": column}).complete(["x"]).covariate("x")
    return [Fraction(int(n), x.denominator) for n in x.numerators]


def levels(column):
    return Layout({"x": column}).complete(["x"]).factor("x").levels


COLUMNS = {"soil": ["clay", None, "sand", "clay", "sand", "sand"], "y": [3, 9, 1.5, 4, None, 2]}
TABLES = {
    "pandas": pd.DataFrame,
    "nullable": lambda x: pd.DataFrame(x).convert_dtypes(),
    "pandas on arrow": lambda x: pd.DataFrame(x).convert_dtypes(dtype_backend="pyarrow"),
    "dicts": lambda x: pd.DataFrame(x).to_dict(),
    "series": lambda x: pd.DataFrame(x).to_dict("series"),
    "records": lambda x: pd.DataFrame(x).to_records(),
    "polars": lambda x: pl.DataFrame(x, strict=False),
    "lazy": lambda x: pl.LazyFrame(x, strict=False),
    "arrow": pa.table,
    "batch": pa.RecordBatch.from_pydict,
    "arrow arrays": lambda x: {name: pa.array(cells) for name, cells in x.items()},
    "arrow scalars": lambda x: x | {"soil": [c or pa.scalar(None, "str") for c in x["soil"]]},
    "generators": lambda x: {name: iter(cells) for name, cells in x.items()},
}


@pytest.mark.parametrize("make", TABLES.values(), ids=TABLES)
def test_every_table_gives_the_same_analysis(make):
    assert is_table(make(COLUMNS))
    result = ec.anova("y ~ soil", make(COLUMNS))
    assert (result.dropped, result.residual.ss) == (2, Fraction(5, 8))


SINGLE = np.float32([0.3, 7, 1e-7])
GAP = np.array([False, True, False])
SINGLES = {
    "masked": np.ma.array(SINGLE, mask=GAP),
    "listed": list(np.ma.array(SINGLE, mask=GAP)),
    "nullable": pd.Series(SINGLE, dtype="Float32").mask(GAP),
    "sparse": pd.Series(SINGLE).mask(GAP).astype(pd.SparseDtype("float32")),
    "categorical": pd.Series(SINGLE).mask(GAP).astype("category"),
    "pandas on arrow": pd.Series(SINGLE).astype("float32[pyarrow]").mask(GAP),
    "arrow": pa.array(SINGLE, mask=GAP),
    "dictionary": pa.array(SINGLE, mask=GAP).dictionary_encode(),
    "polars": pl.Series([0.3, None, 1e-7], dtype=pl.Float32),
    "polars nan": pl.Series([0.3, np.nan, 1e-7], dtype=pl.Float32),
    "array": array.array("f", [0.3, np.nan, 1e-7]),
}


@pytest.mark.parametrize("column", SINGLES.values(), ids=SINGLES)
def test_a_float32_is_its_own_shortest_decimal(column):
    assert numbers(column) == [Fraction(3, 10), Fraction(1, 10**7)]
    assert list(map(str, levels(column))) == ["1e-07", "0.3"]


def test_long_numbers_beside_a_null_are_not_rounded():
    big = 2**63 + 1
    for column in (
        pa.array([big, None], pa.uint64()),
        pl.Series([big, None], dtype=pl.Int128),
        pl.Series([Decimal(big), None]),
        pd.array([big, None], "UInt64"),
    ):
        assert numbers(column) == [big]
    assert numbers(np.int8([-128, 127])) == [-128, 127]


def test_a_series_of_blocks_is_not_a_table():
    assert ec.BlockDesign(pd.Series([[1, 2], [2, 3]], ["I", "II"])).blocks == ((1, 2), (2, 3))


def test_stated_orders_of_levels():
    order = ["low", "mid", "high"]
    categorical = pd.Categorical(["high", None, "low"], order, ordered=True)
    enum = pl.Series(["high", None, "low"], dtype=pl.Enum(order))
    for column in (categorical, enum, pa.array(categorical)):
        assert levels(column) == ("low", "high")


def test_labels_pair_by_label():
    table = Layout({"a": pd.Series(list("pqr"), list("xyz")), "b": {"z": 3, "x": 1}})
    assert (table.cells("a"), table.cells("b")) == (list("pqr"), [1, None, 3])
    with pytest.warns(ec.ExactcanonWarning, match="paired by label"):
        assert Layout({"a": pd.Series([1, 2]), "b": pd.Series([3, 4], [1, 2])}).size == 3
    same = {"a": pd.Series([1, 2], [7, 7]), "b": pd.Series([3, 4], [7, 7]), "c": [5, 6]}
    assert Layout(same).cells("b") == [3, 4]
    assert Layout({name: pd.Series([1, 2], [np.nan, 1]) for name in "ab"}).size == 2


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"a": {1: 1, 2: 2}, "b": {2: 1, 1: 2}, "c": [1, 2]}, "'c' has no labels"),
        ({"a": pd.Series([1, 2], [0, 0]), "b": pd.Series([1, 2])}, "'a' repeats its labels"),
        ({"a": {1, 2}}, "no order"),
        ({"a": np.array(3)}, "must be a list"),
        ({"a": np.eye(2)}, "not lists"),
        (pa.table([[1], [2]], names=["a", "a"]), "same name"),
        (pl.Series([1, 2]), "not Series"),
        (pd.Series([[1, 2], [2, 3]]), "not Series"),
        ({"a": pd.DataFrame({"x": [1], "y": [2]})}, "not a table"),
    ],
)
def test_what_cannot_be_paired_is_refused(columns, message):
    with pytest.raises(ec.InputError, match=message):
        Layout(columns).factor("a")


DAYS = ["2000-03-01", "1969-12-31", "2000-02-28"]


@pytest.mark.parametrize(
    "column",
    [
        DAYS,
        [f"{day}T00:00:00" for day in DAYS],
        list(map(dt.date.fromisoformat, DAYS)),
        np.array([*DAYS, "NaT"], "datetime64[D]"),
        np.array([*DAYS, "NaT"], "datetime64[ns]"),
        list(np.array(DAYS, "datetime64[s]")),
        pd.Series(pd.to_datetime([*DAYS, None], utc=True)).dt.tz_convert("Asia/Tokyo"),
        pl.Series([*DAYS, None]).str.to_date(),
        pa.array(np.array(DAYS, "datetime64[ns]")),
    ],
)
def test_dates_are_days_as_covariates_and_in_order_as_levels(column):
    with held_notes() as notes:
        assert numbers(column) == [11017, -1, 11015]
    assert "days since 1970-01-01" in notes[0]
    assert [str(level)[:10] for level in levels(column)] == sorted(DAYS)


HOURS = np.array([240, 48, -6], "timedelta64[h]")


@pytest.mark.parametrize(
    "column", [HOURS, list(HOURS), HOURS.astype("m8[ns]"), pd.Series(HOURS.astype("m8[s]"))]
)
def test_durations(column):
    assert numbers(column) == [10, 2, Fraction(-1, 4)]
    assert [pd.Timedelta(x).days for x in levels(column)] == [-1, 2, 10]


def test_times_are_exact():
    tick = Fraction(1, 86_400 * 10**9)
    assert numbers(pl.Series(np.array([1, 2], "datetime64[ns]"))) == [tick, 2 * tick]
    assert numbers(["1970-01-01 01:00:00.000000001+01:00", "1970-01-01T06:00Z"]) == [tick, 0.25]


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (["2024-02-28", "2024-02-30"], "'2024-02-30' in row 2"),
        (["2024-02-28", "17"], "starts with a date"),
        (["2024-02-28 10:00", "2024-02-28 10:00Z"], "of the one kind"),
        (["1/2/2024"], "YYYY-MM-DD"),
        ([1, np.timedelta64(1, "D")], "row 2, which is not a number"),
        (np.array([2.0, np.inf, 1.0]), "'inf' in row 2"),
    ],
)
def test_what_is_not_a_number_is_named(column, message):
    with pytest.raises(ec.InputError, match=message):
        numbers(column)


def test_reading_all_decimals_at_once_agrees_with_one_at_a_time():
    draw = random.Random(1)
    for _ in range(400):
        signs = draw.choice(["0123456789" * 3 + ".", "0123456789" * 9 + "..-e/ +٣"])
        texts = [
            draw.choice(["", "-"]) + "".join(draw.choices(signs, k=draw.choice([1, 2, 4, 18, 19])))
            for _ in range(3)
        ]
        if all(map(str.strip, texts)):
            try:
                expected = list(map(rational, texts))
            except ec.ExactcanonError:
                with pytest.raises(ec.ExactcanonError):
                    numbers(texts)
            else:
                assert numbers(texts) == expected


def test_rows_keep_their_places_as_others_are_dropped():
    table = Layout({"a": [None, "p", "q", "r"], "b": ["1", " ", "2", "x"]}, lines=[5, 6, 7, 9])
    kept = table.complete(["a"]).complete(["b"])
    assert (kept.size, kept.cells("a"), table.size) == (2, ["q", "r"], 4)
    with pytest.raises(ec.InputError, match=r"row 4 \(line 9\)"):
        kept.covariate("b")


def test_a_result_does_not_change_with_the_array_that_it_came_from():
    x = np.array([1, 2, 6])
    found = Layout({"x": x}).covariate("x")
    x[0] = 9
    assert found.numerators.tolist() == [1, 2, 6]

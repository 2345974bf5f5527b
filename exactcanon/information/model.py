"""What is eliminated from a design. The command line imports this before it knows its job."""

import dataclasses
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from exactcanon.errors import InputError, quoted

CARRYOVER = "carryover"
Ratios = Mapping[str, object] | Iterable[str | tuple[str, object]]

_NOT_SYMBOLS = {"inf", "infinity", "oo", "nan", "na", "none", "true", "false", "fixed", "random"}


@dataclass(frozen=True)
class Model:
    """The arguments of `Design` that say what its model is. It is false if none is given.

    Example:
        >>> Model("~ Row + Column", ratios={"Row": 0.5}).document()
        {'eliminate': '~ Row + Column', 'ratios': {'Row': '1/2'}}
    """

    eliminate: str | None = None
    covariates: tuple[str, ...] = ()
    controls: tuple[Hashable, ...] = ()
    ratios: tuple[tuple[str, str], ...] = ()
    carryover: tuple[str, str] | None = None
    effects: str = "direct"

    def __post_init__(self) -> None:
        controls = several(self.controls)
        if not all(isinstance(label, Hashable) for label in controls):
            raise InputError("controls is a list of treatments, not of lists")
        tidy = {
            "covariates": tuple(dict.fromkeys(map(str, several(self.covariates)))),
            "controls": tuple(dict.fromkeys(controls)),
            "ratios": ratio_pairs(self.ratios),
            "carryover": None
            if self.carryover is None
            else tuple(map(str, several(self.carryover))),
        }
        for name, value in tidy.items():
            object.__setattr__(self, name, value)
        if self.carryover is not None and len(self.carryover) != 2:
            raise InputError("carryover names two columns: the subjects, then the periods")
        if self.effects not in ("direct", CARRYOVER):
            raise InputError(f"effects must be 'direct' or 'carryover', not {quoted(self.effects)}")
        if self.effects == CARRYOVER and not self.carryover:
            raise InputError(
                "for carry-over effects give --carryover SUBJECT PERIOD (carryover= in Python)"
            )
        if len(symbols := sorted({q for _, q in self.ratios if q.isidentifier()})) > 1:
            raise InputError(
                f"the ratios have the symbols {' and '.join(symbols)}; "
                "use one symbol, for as many terms as you like, and numbers for the rest"
            )

    @property
    def symbol(self) -> str | None:
        """The name of the symbol, if a ratio is one."""
        return next((q for _, q in self.ratios if q.isidentifier()), None)

    def document(self) -> dict[str, Any]:
        """Return what was given, for JSON. It is also keyword arguments for an equal model."""
        given = {}
        for field in dataclasses.fields(self):
            if (value := getattr(self, field.name)) != field.default:
                given[field.name] = list(value) if isinstance(value, tuple) else value
        if self.controls:
            given["controls"] = [x if type(x) is int else str(x) for x in self.controls]
        if self.ratios:
            given["ratios"] = dict(self.ratios)
        return given

    def __bool__(self) -> bool:
        return self != PLAIN


def several(given: Any) -> tuple[Any, ...]:
    """Take one name or label as a list of one."""
    if given is None:
        return ()
    if hasattr(given, "tolist"):
        given = given.tolist()
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


def ratio_pairs(given: Ratios) -> tuple[tuple[str, str], ...]:
    """Return each term with its ratio in one spelling, from a mapping, pairs or texts TERM=Q."""
    found: dict[str, str] = {}
    for entry in given.items() if hasattr(given, "items") else several(given):
        pair = entry.rsplit("=", 1) if isinstance(entry, str) else several(entry)
        if len(pair) != 2 or not (term := str(pair[0]).strip()):
            raise InputError(
                f"the ratio {quoted(entry)} needs a term and a value, as in Block=1/2 "
                "({'Block': '1/2'} in Python)"
            )
        if term in found:
            raise InputError(f"{quoted(term)} is given two ratios")
        found[term] = _ratio(term, pair[1])
    return tuple(sorted(found.items()))


def _ratio(term: str, value: object) -> str:
    from exactcanon.exact.rational import fraction_text, ratio, rational

    text = value.strip() if isinstance(value, str) else getattr(value, "name", "")
    if text.isidentifier() and text.casefold() not in _NOT_SYMBOLS:
        return text
    if ratio(value) is None:
        raise InputError(
            f"the ratio for {quoted(term)} is {quoted(value)}; write a decimal, a fraction such as "
            "1/2, or a symbol such as g. A fixed term has no ratio"
        )
    if (number := rational(value)) < 0:
        raise InputError(
            f"the ratio for {quoted(term)} is {quoted(value)}, "
            "but a ratio of variances cannot be negative"
        )
    return fraction_text(number)


PLAIN = Model()

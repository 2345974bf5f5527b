import pytest

import exactcanon as ec
from exactcanon.model.formula import parse, spell
from tests.support import REFERENCE, load, needs_reference


def expand(text, **options):
    return [spell(term) for term in parse(text, **options).terms]


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("~ P/Q/R", "P P:Q P:Q:R"),
        ("~ (P + Q)/R", "P Q P:Q:R"),
        ("~ P*Q*R - P:Q:R - Q", "P P:Q R P:R Q:R"),
        ("~ (P + Q + R)^2", "P P:Q P:R Q Q:R R"),
        ("~ (P + Q)^999999", "P P:Q Q"),
        ("~ Q + (P + R) %in% Q", "Q Q:P Q:R"),
        ("P:P + `if` + `a.b` + é", "P `if` a.b é"),
        ("~ `__import__('os')`", "`__import__('os')`"),
    ],
)
def test_expansion(text, terms):
    assert expand(text) == terms.split()


@pytest.mark.parametrize(
    ("text", "intercept"),
    [
        ("y ~ A", True),
        ("y ~ A - 1", False),
        ("y ~ 0 + A", False),
        ("y ~ -1 + A + 1", True),
        ("y ~ A - 0", True),
    ],
)
def test_intercept(text, intercept):
    assert (parse(text).response, parse(text).intercept) == ("y", intercept)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("~ A +", "at its end"),
        ("~ (A", "closing parenthesis"),
        ("~ A B", r"'B' \(character 5\)"),
        ("~ system(x)", "'system'.*not evaluated"),
        ("~ `A", "backtick"),
        ("~ A^x", "power"),
        ("~ A:1", "needs a term"),
        ("~ 2 + A", "'2'"),
        ("y + z ~ A", "one column"),
        ("y ~ y", "both sides"),
        ("~ A ~ B", "'~'"),
    ],
)
def test_malformed(text, message):
    with pytest.raises(ec.InputError, match=message):
        parse(text)


@needs_reference
def test_all_of_rs_expansions():
    cases = load(REFERENCE / "formulae.json")
    assert len(cases) == 60
    for case in cases:
        assert expand(case["formula"]) == case["keep_order"]
        assert expand(case["formula"], by_degree=True) == case["by_degree"]

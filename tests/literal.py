"""The definitions, taken literally, with n x n SymPy matrices. It shares no code with us."""

from fractions import Fraction

import sympy
from sympy import Matrix, Poly, Rational, eye, ones

X = sympy.Symbol("x")


def columns(layout, term, covariates=()):
    factors = [name for name in term if name not in covariates]
    size = len(next(iter(layout.values())))
    cells = [tuple(layout[name][u] for name in factors) for u in range(size)]
    weights = [
        sympy.prod(Rational(layout[n][u]) for n in term if n in covariates) for u in range(size)
    ]
    levels = sorted(set(cells))
    return Matrix(
        [[w if cell == level else 0 for level in levels] for cell, w in zip(cells, weights)]
    )


def onto(matrix):
    basis = matrix[:, list(matrix.to_DM().rref()[1])]
    if not basis.cols:
        return sympy.zeros(matrix.rows)
    return basis * inverse(basis.T * basis) * basis.T


def inverse(matrix):
    return matrix.to_DM().to_field().inv().to_Matrix()


def pseudoinverse(symmetric):
    null = eye(symmetric.rows) - onto(symmetric)
    return inverse(symmetric + null) - null


def sources(layout, terms, covariates=()):
    span = ones(len(next(iter(layout.values()))), 1)
    before, result = onto(span), []
    for term in terms:
        span = span.row_join(columns(layout, term, covariates))
        result.append(onto(span) - before)
        before += result[-1]
    return [q for q in result if not q.is_zero_matrix]


def polynomial(matrix, drop_zeros=True):
    """Return the characteristic polynomial, constant term first."""
    coefficients = Poly(matrix.to_DM().to_field().charpoly(), X).all_coeffs()[::-1]
    while drop_zeros and not coefficients[0]:
        coefficients.pop(0)
    return tuple(Fraction(c.p, c.q) for c in coefficients)


def james_wilkinson(q1, q2):
    """Q1 times the product of I - Q1 Q2 Q1 / e over the distinct efficiency factors e."""
    product = q1 * q2 * q1
    distinct = Poly(list(map(Rational, polynomial(product)[::-1])), X).sqf_part().all_coeffs()
    value = sympy.zeros(q1.rows)
    for coefficient in distinct:
        value = value * product + coefficient * eye(q1.rows)
    return q1 * value / distinct[-1]


def payne_tobias(q1, q2):
    return q1 - q1 * pseudoinverse(q2 * q1 * q2) * q1


def anatomy(tiers):
    """Return each row's projector, with its adjusted and pairwise polynomials or None."""
    rows = [(q, None, None) for q in tiers[0]]
    for tier in tiers[1:]:
        split = []
        for row in rows:
            left = stratum = row[0]
            for q in tier:
                residual = james_wilkinson(left, q)
                assert residual == payne_tobias(left, q)
                if residual != left:
                    split.append((left - residual, polynomial(left * q), polynomial(stratum * q)))
                left = residual
            if not left.is_zero_matrix:
                split.append(row if left == stratum else (left, None, None))
        rows = split
    return rows

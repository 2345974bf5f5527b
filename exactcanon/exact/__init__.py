"""Rational matrices, characteristic polynomials and real numbers. No statistics."""

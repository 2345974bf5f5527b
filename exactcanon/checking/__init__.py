"""Verdicts on printed figures and on floating-point programs."""

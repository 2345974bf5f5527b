"""Formulae, the variables of a layout, and the cross-products of their columns."""

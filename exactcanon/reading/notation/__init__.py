"""Constructions of block designs, as books print them."""

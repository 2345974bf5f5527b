"""Projectors, structures, their joint decompositions, and the anatomy of a design."""

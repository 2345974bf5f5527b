"""Block designs: their constructions and statistical properties."""

"""Checking analyses of variance against their layouts."""

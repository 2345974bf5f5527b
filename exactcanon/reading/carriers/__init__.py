"""Carriers: from bytes to cells that remember their lines."""

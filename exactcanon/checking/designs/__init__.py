"""Checking what is printed about designs."""

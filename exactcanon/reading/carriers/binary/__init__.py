"""Readers of binary files. Each runs in a process of its own, through `apart.run_apart`."""

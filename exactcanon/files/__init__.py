"""Bytes to layouts and designs, and results to stored documents."""

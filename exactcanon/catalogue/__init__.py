"""Surveys of many designs."""

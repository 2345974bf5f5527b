"""Moved to `carriers.workbook`."""

from exactcanon.reading.carriers.workbook import is_workbook, read_sheet

__all__ = ["is_workbook", "read_sheet"]

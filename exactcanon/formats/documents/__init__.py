"""Results as JSON documents. notes/formats.md describes them; stored ones must always load."""

"""What people type and save, to layouts and designs."""

"""Forms: each gives every cell of a file a role, or declines."""

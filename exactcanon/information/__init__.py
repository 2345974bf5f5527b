"""What a design tells about its treatments once other terms are eliminated."""

"""What all parts of the window are built from: the theme, text, controls, messages and paint caches."""

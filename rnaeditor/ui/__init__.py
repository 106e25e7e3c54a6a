"""Private: the window, and the figures that it draws."""

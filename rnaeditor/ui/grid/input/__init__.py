"""What the mouse, the wheel and the keys do in the grid, apart from any one widget."""

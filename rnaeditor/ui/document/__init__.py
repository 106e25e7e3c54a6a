"""An open alignment without any widget: its history, selection, settings and background analyses."""

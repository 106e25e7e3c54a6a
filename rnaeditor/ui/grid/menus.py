"""The context menus, as ids from the table of actions and paths of submenus. None is a separator."""

from rnaeditor.ui.grid.drawing.schemes import SCHEMES

SELECT_BY_COLUMN, SORT_BY_COLUMN = "Select/Select rows by column", "Rows/Sort by column"
_BY_COLUMN = SELECT_BY_COLUMN, SORT_BY_COLUMN


def _menu(*sections: str | tuple[str, ...]) -> tuple[str | None, ...]:
    parts = (section.split() if isinstance(section, str) else section for section in sections)
    return tuple(name for part in parts for name in (*part, None))[:-1]


CONTEXT_MENUS = {
    "cells": _menu(
        "realign copy",
        _BY_COLUMN,
        "anchor remove_anchors",
        "gap_right gap_left delete_gap delete_gap_before",
        "slide_left slide_right throw_left throw_right",
        "pair unpair hold_residues jump_to_partner",
        ("Edit/Pack", "Edit/Change letters", "typing"),
    ),
    "rows": _menu(
        "realign copy open_rows",
        "rename_row describe_row edit_row_line group_rows ungroup_rows select_group",
        "number_residues number_coordinates",
        "lock_rows hide_rows hide_others show_rows",
        "rows_up rows_down rows_to_top Rows/Sort choose_fields filter_rows",
        "take_structure remove_probing reverse_complement trim_flanks drop_redundant delete_rows",
    ),
    "columns": _menu(
        "realign copy",
        _BY_COLUMN,
        "anchor remove_anchors",
        "pair unpair hold_columns add_helix select_helix",
        ("Structure/Names", "Columns/Match columns"),
        ("collapse", "Columns/Collapse by", "toggle_marker", "close_markers"),
        ("insert_column", "delete_column", "remove_gap_columns", "Edit/Pack", "Columns/Trim and delete"),
        "lock_columns unlock_all",
    ),
    "structure": _menu(
        _BY_COLUMN,
        "pair unpair hold_columns free_all",
        "add_helix extend_outward extend_inward remove_helix toggle_pseudoknot select_helix",
        ("Structure/Names", "Columns/Match columns"),
        "edit_structure edit_column_line take_structure clear_structure",
        "show_arcs show_prediction show_statistics show_row_annotation",
    ),
    "marker": _menu(
        "toggle_marker collapse",
        "select_insertion select_long_insertion select_gap sort_by_this_insertion",
        "toggle_match cut_columns",
    ),
    "tree": _menu("realign group_rows open_rows", "sort_by_tree export_tree show_tree"),
    "colours": tuple(f"colour_{name}" for name in SCHEMES),
}

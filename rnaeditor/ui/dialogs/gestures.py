"""What the mouse and the movement keys do. They are in no menu, so the shortcut sheet lists them from here."""

GESTURES = {
    "In the grid": (
        ("Move the cursor", "Click, arrows, Home, End, PgUp, PgDown"),
        ("Move a screen sideways", "Alt+Left, Alt+Right"),
        ("Go to the first or the last row", "Ctrl+Home, Ctrl+End"),
        ("Select a block", "Drag, Shift+click, Shift+arrows"),
        ("Select a run of residues", "Double-click"),
        ("Slide residues", "Drag the selection or the cursor's residue; Ctrl+drag any"),
        ("Slide, pushing the neighbours", "Hold Shift while dragging"),
        ("Give up a drag, or select nothing", "Esc"),
        ("Zoom", "Ctrl+wheel"),
    ),
    "Around the grid": (
        ("Select rows", "Click or drag names, with Shift or Ctrl to add"),
        ("Select a group of related rows", "Click a fork of the tree"),
        ("Select a named group", "Click its colour beside the names"),
        ("Move rows", "Drag selected names"),
        ("Rename a row", "Double-click its name"),
        ("Select columns", "Drag along the ruler, with Ctrl to add"),
        ("Select a pair, or its helix", "Click its arc, or double-click"),
        ("Pair two columns", "Drag from one to the other in the SS_cons track"),
        ("Accept a predicted helix", "Double-click it in the Prediction track"),
        ("Open collapsed columns", "Click their marker; double-click them on the ruler to close it"),
        ("Select a named helix or motif, or rename it", "Click its name under the arcs, or double-click"),
        ("Edit a line of annotation", "Double-click its label"),
    ),
    "In the dot plot and the structure": (
        ("Select a pair's columns", "Click"),
        ("Zoom and pan", "Wheel and drag"),
        ("Pair or unpair, in the dot plot", "Double-click, with Shift for the whole helix"),
        ("Accept a predicted helix", "Double-click it in the prediction"),
        ("More edits", "Right-click"),
    ),
}

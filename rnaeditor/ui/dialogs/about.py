"""The version, and credit where it is due."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QDialog, QGridLayout, QLabel

import rnaeditor
from rnaeditor.ui import resources
from rnaeditor.ui.actions import Window
from rnaeditor.ui.widgets.messages import button_row, run_dialog

_CREDITS = f"""
<h2>rnaeditor {rnaeditor.__version__}</h2>
<p>An editor and aligner for structural RNA alignments, under the MIT licence.</p>
<p><b>Folding</b> uses the energies of the ViennaRNA Package, of the Institute for Theoretical Chemistry at
the University of Vienna. Its licence asks for credit, and forbids redistribution for a fee.</p>
<p><b>Searching</b> is done by Infernal, or by HMMER through pyhmmer.</p>
<p><b>Methods</b> follow STRAL (Dalli, Wilm, Mainz and Steger, 2006), MXSCARNA (Tabei, Kiryu, Kin and Asai, 2008),
PMcomp and PMmulti (Hofacker, Bernhart and Stadler, 2004) and FoldalignM (Torarinsson, Havgaard and Gorodkin, 2007).</p>
<p><b>The examples, and the alignments that the default method learned from,</b> come from Rfam (CC0).</p>
<p><b>Built with</b> Qt for Python, pyqtgraph, NumPy, Numba and Biopython.</p>
"""


def show_about(window: Window) -> None:
    dialog = QDialog(window.widget)
    dialog.setWindowTitle("About rnaeditor")
    text = QLabel(_CREDITS, wordWrap=True, textInteractionFlags=Qt.TextInteractionFlag.TextSelectableByMouse)
    text.setFixedWidth(460)
    grid = QGridLayout(dialog)
    grid.setHorizontalSpacing(20)
    grid.setVerticalSpacing(14)
    grid.setContentsMargins(22, 22, 22, 14)
    grid.addWidget(QLabel(pixmap=QIcon(str(resources.ICON)).pixmap(72)), 0, 0, Qt.AlignmentFlag.AlignTop)
    grid.addWidget(text, 0, 1)
    grid.addWidget(button_row(dialog), 1, 1)
    run_dialog(dialog)

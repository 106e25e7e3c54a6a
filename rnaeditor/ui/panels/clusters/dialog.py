"""The dialog that clusters the rows, and turns clusters into groups or alignments of their own."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QHeaderView,
    QProgressBar,
    QPushButton,
    QSlider,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
)

from rnaeditor.api.clustering import Clustering, cluster
from rnaeditor.engine.runtime.task import Task
from rnaeditor.engine.warmup import warm_up
from rnaeditor.model.alignment import Alignment
from rnaeditor.model.edits.labels import set_groups
from rnaeditor.model.edits.rows import reorder_rows
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.actions import Window
from rnaeditor.ui.document.selection import Cell, Hover, Selection
from rnaeditor.ui.panels.clusters.heat_map import HeatMap, cluster_colour
from rnaeditor.ui.runtime import jobs
from rnaeditor.ui.widgets.controls import choice
from rnaeditor.ui.widgets.text import counted, plain_label

_MODES = {"global": "Whole sequences (global)", "local": "Motifs within them (local)"}
_STEPS = 100


class ClusterDialog(QDialog):
    """Not modal: choosing a cluster selects its rows in the window behind."""

    def __init__(self, window: Window) -> None:
        super().__init__(window.widget)
        self.setWindowTitle("Cluster sequences")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._window, self._document = window, window.current
        self.clustering: Clustering | None = None
        self._found: dict[str, Clustering] = {}
        # The rows as they were when the dialog opened, which the user may edit meanwhile.
        self._source = self._document.alignment
        # Names that the user typed, by their cluster's rows.
        self._typed: dict[tuple[int, ...], str] = {}
        self._job: jobs.Job | None = None
        self._cutting: jobs.Job | None = None
        self.mode = choice(_MODES, "Local also finds a shared motif inside longer sequences", self._start)
        self.cutoff = QSlider(Qt.Orientation.Horizontal)
        self.cutoff.setMaximum(_STEPS)
        self.cutoff.setAccessibleName("Cutoff")
        self.cutoff.setToolTip("The least similarity within a cluster. Higher gives smaller clusters.")
        self._cutoff_label, self.summary = plain_label(), plain_label(muted=True, wrap=True)
        self.heat_map = HeatMap()
        self.list = QTreeWidget()
        self.list.setRootIsDecorated(False)
        self.list.setFixedWidth(250)
        self.list.setHeaderLabels(["Group name", "Rows"])
        self.list.header().setStretchLastSection(False)
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.list.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.list.setToolTip("Double-click a name to change it")
        self.progress = QProgressBar(maximum=_STEPS, textVisible=False)
        self.progress.setMaximumHeight(8)
        self.again = QPushButton("Start again", autoDefault=False)
        self.open_cluster = QPushButton("Open as alignment", autoDefault=False)
        self.make_groups = QPushButton("Make groups", autoDefault=False)
        self.make_groups.setProperty("primary", True)
        self.make_groups.setToolTip("Name each cluster's rows as a group, and bring them together")
        self.open_cluster.setToolTip("Align the chosen cluster by itself, in a new tab")
        self._lay_out()
        self.cutoff.valueChanged.connect(self._recut)
        self.list.itemSelectionChanged.connect(self._select_rows)
        self.list.itemChanged.connect(self._renamed)
        self.heat_map.pointed.connect(self._pointed)
        self.heat_map.clicked.connect(self._choose_row)
        self.again.clicked.connect(self._start)
        self.open_cluster.clicked.connect(self._open)
        self.make_groups.clicked.connect(self._make_groups)
        self.finished.connect(self._stop)
        self._document.destroyed.connect(self.reject)
        jobs.board().progressed.connect(self._show_progress)
        jobs.board().changed.connect(self._show_progress)
        self._start()

    def _lay_out(self) -> None:
        side = QVBoxLayout()
        for widget in (self.mode, self._cutoff_label, self.cutoff, self.summary, self.list, self.open_cluster):
            side.addWidget(widget)
        upper = QHBoxLayout()
        upper.addWidget(self.heat_map, 1)
        upper.addLayout(side)
        close = QPushButton("Close", autoDefault=False)
        close.clicked.connect(self.reject)
        lower = QHBoxLayout()
        lower.addWidget(self.progress, 3)
        lower.addWidget(self.again)
        lower.addStretch(1)
        lower.addWidget(close)
        lower.addWidget(self.make_groups)
        whole = QVBoxLayout(self)
        whole.addLayout(upper)
        whole.addLayout(lower)
        self.resize(880, 560)

    def _start(self) -> None:
        self._stop()
        mode, source = self.mode.currentData(), self._source
        if mode in self._found:
            self._clustered(self._found[mode])
            return
        self._job = jobs.start_job(
            "Cluster",
            partial(_cluster, source, mode == "local", self._document.settings.folding.max_memory),
            self._clustered,
            self,
            self._failed,
        )
        self._show_progress()

    def _stop(self) -> None:
        started, self._job, self._cutting = (self._job, self._cutting), None, None
        for job in filter(None, started):
            job.cancel()

    def _show_progress(self) -> None:
        if self._job is None:
            return
        running = self._job.running
        self._show(None, f"{self._job.activity or 'Starting'}…" if running else "Cancelled.")
        self.progress.setValue(round(self._job.fraction * _STEPS))

    def _failed(self, error: RnaEditorError) -> None:
        self._job = None
        self._show(None, str(error))

    def _recut(self, steps: int) -> None:
        """One cut at a time, so that dragging the slider cannot pile them up."""
        clustering = self.clustering
        if clustering is not None and self._cutting is None and steps != round(clustering.cutoff * _STEPS):
            self._cutting = jobs.run_in_background(
                lambda _: _ordered(clustering.recut(steps / _STEPS)), self._cut, self
            )

    def _cut(self, clustering: Clustering) -> None:
        self._cutting = None
        self._show(clustering)
        self._recut(self.cutoff.value())

    def _clustered(self, clustering: Clustering) -> None:
        self._job = None
        self._show(clustering)
        self.cutoff.setValue(round(clustering.cutoff * _STEPS))

    def _show(self, clustering: Clustering | None, notice: str = "") -> None:
        running = self._job is not None and self._job.running
        self.clustering, clusters = clustering, () if clustering is None else clustering.clusters
        self.heat_map.show_clustering(clustering, notice)
        self.progress.setVisible(running)
        self.again.setVisible(clustering is None and not running)
        self.cutoff.setEnabled(clustering is not None)
        self.make_groups.setEnabled(bool(clusters))
        self.open_cluster.setEnabled(False)
        self.list.clear()
        self._cutoff_label.setText("Cutoff" if clustering is None else f"Cutoff: {clustering.cutoff:.2f}")
        self.summary.clear()
        if clustering is None:
            return
        self._found[self.mode.currentData()] = clustering
        alone = len(clustering.labels) - sum(map(len, clusters))
        self.summary.setText(f"{counted(len(clusters), 'cluster')}; {counted(alone, 'row')} in none")
        for label, members in enumerate(clusters, 1):
            item, swatch = QTreeWidgetItem([self._name(label), str(len(members))]), QPixmap(12, 12)
            swatch.fill(cluster_colour(label))
            item.setIcon(0, swatch)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
            self.list.addTopLevelItem(item)

    def _members(self, label: int) -> tuple[int, ...]:
        return () if self.clustering is None else self.clustering.clusters[label - 1]

    def _name(self, label: int) -> str:
        return self._typed.get(self._members(label)) or f"Cluster {label}"

    def _chosen_label(self) -> int | None:
        return next((self.list.indexOfTopLevelItem(item) + 1 for item in self.list.selectedItems()), None)

    def _numbers_in(self, alignment: Alignment, rows: tuple[int, ...]) -> tuple[int, ...]:
        """Where those of the clustered rows are now that still exist."""
        keys = {self._source.rows[row].key for row in rows}
        return tuple(number for number, row in enumerate(alignment.rows) if row.key in keys)

    def _renamed(self, item: QTreeWidgetItem) -> None:
        label = self.list.indexOfTopLevelItem(item) + 1
        self._typed[self._members(label)] = item.text(0).strip()
        item.setText(0, self._name(label))
        item.setText(1, str(len(self._members(label))))

    def _select_rows(self) -> None:
        label = self._chosen_label()
        self.open_cluster.setEnabled(label is not None)
        if label is not None and (rows := self._numbers_in(self._document.shown, self._members(label))):
            self._document.set_selection(Selection(rows))
            self._document.set_cursor(Cell(rows[0], self._document.cursor.column))
            self._document.reveal(self._document.cursor)

    def _pointed(self, row: int) -> None:
        numbers = self._numbers_in(self._document.shown, (row,) if row >= 0 else ())
        self._document.set_hover(Hover(numbers[0] if numbers else None))

    def _choose_row(self, row: int) -> None:
        label = None if self.clustering is None else self.clustering.labels[row]
        if label is not None and (item := self.list.topLevelItem(label - 1)) is not None:
            self.list.setCurrentItem(item)

    def _make_groups(self) -> None:
        if self.clustering is not None:
            self._document.edit("Group by cluster", partial(self._grouped, self.clustering))
            self.accept()

    def _grouped(self, clustering: Clustering, alignment: Alignment) -> Alignment:
        label_of = {row.key: label for row, label in zip(self._source.rows, clustering.labels, strict=True)}
        labels = {number: label_of[row.key] for number, row in enumerate(alignment.rows) if row.key in label_of}
        named = set_groups(
            alignment, {number: self._name(label) if label else None for number, label in labels.items()}
        )
        last = len(clustering.clusters) + 1
        return reorder_rows(named, sorted(range(len(named.rows)), key=lambda number: labels.get(number) or last))

    def _open(self) -> None:
        clustering, label, window = self.clustering, self._chosen_label(), self._window
        if clustering is not None and label is not None:
            name = self._name(label)
            jobs.start_job(
                f"Align {name}",
                partial(_align, clustering, label),
                lambda alignment: window.open_alignment(alignment, name),
                window.widget,
            )


def _cluster(alignment: Alignment, local: bool, max_memory: float, task: Task) -> Clustering:
    warm_up(task)
    return _ordered(cluster(alignment, local=local, max_memory=max_memory, progress=task.progress, cancel=task.cancel))


def _align(clustering: Clustering, label: int, task: Task) -> Alignment:
    warm_up(task)
    return clustering.alignment(label, progress=task.progress, cancel=task.cancel)


def _ordered(clustering: Clustering) -> Clustering:
    """Works out the clusters and their order now, on the worker; the clustering keeps them."""
    _ = clustering.order
    return clustering

"""Figures as the bytes of SVG, PDF and PNG files."""

import math
import re
from collections.abc import Sequence

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSizeF
from PySide6.QtGui import QFont, QImage, QImageWriter, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from rnaeditor.engine.runtime.task import Task
from rnaeditor.model.errors import RnaEditorError
from rnaeditor.ui.figures.figure import Figure
from rnaeditor.ui.figures.page import MARGIN, UNITS_PER_INCH
from rnaeditor.ui.panels.shapes import FIGURE_FAMILIES, figure_font
from rnaeditor.ui.widgets.theme import Theme, fixed_font, label_font

# PDF readers refuse a page of more than 200 inches.
_LARGEST_PAGE = 200 * UNITS_PER_INCH
_LONGEST_SIDE = 32_000
_MOST_PIXELS = 150_000_000
_NOT_IN_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]")


class _FigurePainter(QPainter):
    """Rulers, axes and labels are painted by the window's code, but a figure must not have the desktop's font."""

    def setFont(self, font: QFont | str | Sequence[str], /) -> None:
        if isinstance(font, QFont) and font.families() == label_font(1).families():
            font = figure_font(font.pixelSize(), bold=font.bold())
        super().setFont(font)


def page_size(figure: Figure) -> QSizeF:
    return QSizeF(math.ceil(figure.width - 1e-6) + 2 * MARGIN, math.ceil(figure.height - 1e-6) + 2 * MARGIN)


def render(pages: Sequence[Figure], suffix: str, theme: Theme, dpi: int, task: Task) -> bytes:
    """Only a PDF has more than one page."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    task.report(0, "Drawing")
    if suffix == ".pdf":
        _write_pdf(buffer, pages, theme, task)
    elif suffix == ".svg":
        _write_svg(buffer, pages[0], theme)
    else:
        _write_png(buffer, pages[0], theme, dpi)
    task.check()
    data = bytes(buffer.data().data())
    return _mended_svg(data) if suffix == ".svg" else data


def _mended_svg(data: bytes) -> bytes:
    """Qt lets control characters in a name through. It also lists fonts, and some viewers take a list for one name."""
    fixed = ",".join(fixed_font(1).families())
    for written, wanted in ((",".join(figure_font(1).families()), FIGURE_FAMILIES[0]), (fixed, f"{fixed},monospace")):
        data = data.replace(f'font-family="{written}"'.encode(), f'font-family="{wanted}"'.encode())
    return _NOT_IN_XML.sub(b"?", data)


def as_image(figure: Figure, theme: Theme, scale: float) -> QImage:
    image = QImage((page_size(figure) * scale).toSize(), QImage.Format.Format_RGB32)
    if image.isNull():
        raise MemoryError
    image.fill(theme.base)
    with _FigurePainter(image) as painter:
        _paint(painter, figure, theme, scale)
    return image


def _paint(painter: QPainter, figure: Figure, theme: Theme, scale: float) -> None:
    size = page_size(figure)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.scale(scale, scale)
    painter.fillRect(QRectF(0, 0, size.width(), size.height()), theme.base)
    painter.translate(MARGIN, MARGIN)
    figure.paint(painter)
    painter.restore()


def _write_svg(buffer: QBuffer, figure: Figure, theme: Theme) -> None:
    # The default, SVG Tiny, cannot clip.
    generator, size = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11), page_size(figure)
    generator.setOutputDevice(buffer)
    generator.setResolution(UNITS_PER_INCH)
    generator.setSize(size.toSize())
    generator.setViewBox(QRectF(0, 0, size.width(), size.height()))
    generator.setDescription("Drawn by rnaeditor")
    with _FigurePainter(generator) as painter:
        _paint(painter, figure, theme, 1)


def _write_pdf(buffer: QBuffer, pages: Sequence[Figure], theme: Theme, task: Task) -> None:
    writer = QPdfWriter(buffer)
    writer.setCreator("rnaeditor")
    writer.setResolution(UNITS_PER_INCH)
    writer.setPageMargins(QMarginsF())
    painter = _FigurePainter()
    try:
        for number, figure in enumerate(pages):
            task.report(number / len(pages), "Drawing")
            size = page_size(figure)
            scale = min(1, _LARGEST_PAGE / max(size.width(), size.height()))
            inches = size * scale / UNITS_PER_INCH
            writer.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch))
            writer.newPage() if number else painter.begin(writer)
            _paint(painter, figure, theme, scale)
    finally:
        if painter.isActive():
            painter.end()


def _write_png(buffer: QBuffer, figure: Figure, theme: Theme, dpi: int) -> None:
    size = page_size(figure) / UNITS_PER_INCH
    highest = int(
        min(_LONGEST_SIDE / max(size.width(), size.height()), math.sqrt(_MOST_PIXELS / size.width() / size.height()))
    )
    if dpi > highest:
        lower = f"choose {highest} dpi or less, " if highest >= 50 else ""
        raise RnaEditorError(f"This figure is too large for a PNG at {dpi} dpi: {lower}draw a part of it, or use PDF.")
    image = as_image(figure, theme, dpi / UNITS_PER_INCH)
    image.setDotsPerMeterX(round(dpi / 0.0254))
    image.setDotsPerMeterY(round(dpi / 0.0254))
    QImageWriter(buffer, b"png").write(image)

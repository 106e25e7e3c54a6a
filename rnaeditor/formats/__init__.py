"""Private: file formats, known by their content. Importing this loads neither Biopython, numba nor Qt."""

from rnaeditor.formats import brackets, newick
from rnaeditor.formats.attaching import attach
from rnaeditor.formats.contents import Attachment, Contents
from rnaeditor.formats.disk import write_atomically, write_text
from rnaeditor.formats.options import Advice, ReadOptions
from rnaeditor.formats.table import (
    DEFAULT_FORMAT,
    FORMATS,
    Format,
    check_count,
    check_options,
    extension_warning,
    format_for_path,
    format_to_write,
    load,
    load_path,
    losses,
    render,
)

__all__ = [
    "DEFAULT_FORMAT",
    "FORMATS",
    "Advice",
    "Attachment",
    "Contents",
    "Format",
    "ReadOptions",
    "attach",
    "brackets",
    "check_count",
    "check_options",
    "extension_warning",
    "format_for_path",
    "format_to_write",
    "load",
    "load_path",
    "losses",
    "newick",
    "render",
    "write_atomically",
    "write_text",
]

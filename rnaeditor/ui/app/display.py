"""Whether a window can open. Where it cannot, Qt aborts the process with advice that is of little use."""

import ctypes
import os
import re
import socket
import sys
from pathlib import Path

from rnaeditor.model.errors import RnaEditorError

_WITHOUT_A_WINDOW = "The commands work without one: see `rnaeditor --help`."
_SECONDS_TO_ANSWER = 2
_ALL_PACKAGES = (
    "Debian and Ubuntu: sudo apt install libegl1 libgl1 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 libxcb-cursor0 "
    "libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-render-util0 libxcb-shape0 libxcb-xkb1\n"
    "Fedora and RHEL: sudo dnf install mesa-libEGL mesa-libGL fontconfig dbus-libs libxkbcommon-x11 xcb-util-cursor "
    "xcb-util-wm xcb-util-image xcb-util-keysyms xcb-util-renderutil"
)


def require_display() -> None:
    """Raise an RnaEditorError that says what to do, if Qt would fail to start. Call it before importing widgets."""
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        raise _missing_library(error) from error
    if sys.platform in ("win32", "darwin"):
        return
    asked = os.environ.get("QT_QPA_PLATFORM") or "wayland;xcb"
    platforms = [name.partition(":")[0] for name in asked.split(";")]
    if not all(name == "xcb" or name.startswith("wayland") for name in platforms):
        return
    wayland, display = os.environ.get("WAYLAND_DISPLAY"), os.environ.get("DISPLAY")
    if platforms != ["xcb"]:
        if _wayland_answers(wayland or ("" if "xcb" in platforms else "wayland-0")):
            return
        if "xcb" not in platforms or (wayland and not display):
            raise RnaEditorError(
                f"The Wayland display {wayland or 'wayland-0'} does not answer. Check the variables WAYLAND_DISPLAY "
                f"and QT_QPA_PLATFORM, or start rnaeditor on a desktop. {_WITHOUT_A_WINDOW}"
            )
        # A variable left from an earlier login must not send Qt to Wayland first.
        os.environ["QT_QPA_PLATFORM"] = "xcb"
    if not display:
        raise RnaEditorError(
            "There is no display to open the window on. Start rnaeditor on a desktop, or connect with `ssh -X`. "
            + _WITHOUT_A_WINDOW
        )
    try:
        _load_x_plugin()
    except OSError as error:
        raise _missing_library(error) from error
    if not _x_answers(display):
        raise RnaEditorError(
            f"The display {display} does not answer. Check the variable DISPLAY, or connect again with `ssh -X`. "
            + _WITHOUT_A_WINDOW
        )


def _missing_library(error: Exception) -> RnaEditorError:
    library = re.search(r"lib[\w.+-]+\.so[.\d]*(?=: (cannot open|file too short))", str(error))
    if library is None:
        return RnaEditorError(f"Qt could not be loaded: {error}")
    return RnaEditorError(
        f"The window needs the system library {library[0]}, which is missing. "
        f"This installs all that it needs:\n{_ALL_PACKAGES}"
    )


def _load_x_plugin() -> None:
    from PySide6.QtCore import QLibraryInfo

    plugin = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath)) / "platforms" / "libqxcb.so"
    if plugin.exists():
        ctypes.CDLL(str(plugin))


def _wayland_answers(name: str) -> bool:
    """A name is that of a socket in XDG_RUNTIME_DIR, unless it is an absolute path."""
    if os.environ.get("WAYLAND_SOCKET"):  # a connection that the compositor has opened for us
        return True
    path = Path(os.environ.get("XDG_RUNTIME_DIR", ""), name)
    if not name or not path.is_absolute():
        return False
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(_SECONDS_TO_ANSWER)
        try:
            connection.connect(str(path))
        except OSError:
            return False
    return True


def _x_answers(display: str) -> bool:
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:  # a system that names it otherwise: leave the matter to Qt
        return True
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(os.fsencode(display), None))
    # It stays open: a server that loses its only client resets, and would turn Qt away while it does.
    return not xcb.xcb_connection_has_error(connection)

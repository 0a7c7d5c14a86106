"""Whether Qt can start here. It is asked first, because Qt ends the whole process when it cannot."""

import ctypes
import os
import sys
from pathlib import Path

# What Qt takes from a Linux system, with the package that holds it on Debian and on Fedora.
_FOR_DRAWING = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl"),
    "libGL.so.1": ("libgl1", "libglvnd-glx"),
    "libX11.so.6": ("libx11-6", "libX11"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
_FOR_X11 = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb"),
    "libxcb.so.1": ("libxcb1", "libxcb"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb"),
    "libxcb-render.so.0": ("libxcb-render0", "libxcb"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb"),
    "libxcb-shm.so.0": ("libxcb-shm0", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
}
DEBIAN_PACKAGES = tuple(debian for debian, _ in (_FOR_DRAWING | _FOR_X11).values())


def library_advice(on_screen: bool = False) -> str:
    """What to install before Qt can draw a report, or a window on the screen. Empty if nothing."""
    if sys.platform != "linux":
        return ""
    needed = _FOR_DRAWING | (_FOR_X11 if on_screen and _platform() == "xcb" else {})
    missing = {name: packages for name, packages in needed.items() if not _loads(name)}
    if not missing:
        return ""
    debian, fedora = (" ".join(dict.fromkeys(names)) for names in zip(*missing.values(), strict=True))
    return (
        f"Qt needs system libraries that are missing here: {', '.join(missing)}. Install them with\n"
        f"    sudo apt install {debian}    # Debian, Ubuntu\n"
        f"    sudo dnf install {fedora}    # Fedora, Red Hat"
    )


def display_problem() -> str:
    """Why there is no screen to open a window on. Empty if there is one."""
    if sys.platform != "linux":
        return ""
    platform, display = _platform(), os.environ.get("DISPLAY")
    if platform == "wayland" and not _wayland_runs():
        return "There is no display: QT_QPA_PLATFORM asks for Wayland, which is not running."
    if platform == "xcb" and not display:
        return "There is no display: neither DISPLAY nor WAYLAND_DISPLAY names one."
    if platform == "xcb" and _loads("libxcb.so.1") and not _x11_answers():
        return f"There is no display: DISPLAY is {display}, which does not answer."
    return ""


def _platform() -> str:
    """The plugin that Qt will end up with."""
    wanted = [
        choice.partition(":")[0] for choice in os.environ.get("QT_QPA_PLATFORM", "").split(";") if choice
    ]
    choices = wanted or ["wayland", "xcb"]
    return next((name for name in choices if name != "wayland" or _wayland_runs()), "wayland")


def _wayland_runs() -> bool:
    name = os.environ.get("WAYLAND_DISPLAY")
    return bool(name and Path(os.environ.get("XDG_RUNTIME_DIR", ""), name).exists())


def _x11_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: a bare X server restarts when its last client leaves, and would turn Qt away meanwhile.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True

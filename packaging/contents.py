"""What goes into the bundle, and what stays out."""

import re
from collections.abc import Iterable
from pathlib import Path

from identity import ROOT

KERNEL_CACHE = ROOT / "build" / "cache"

# Compiled libraries import these where PyInstaller cannot see it.
UNSEEN_IMPORTS = [
    "arro3.core",
    "msgspec._core",
    "narwhals.stable.v2",
    "pyreadstat._readstat_parser",
    "pyreadstat._readstat_writer",
    "pyreadstat.worker",
    "scipy.special.cython_special",
]

# All of these are under the LGPL. Parts of Qt that are under the GPL alone must never be added.
_QT_MODULES = {
    *("Core", "DBus", "Gui", "OpenGL", "Svg", "Widgets"),
    *("WaylandClient", "WlShellIntegration", "XcbQpa"),
}
_QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(cocoa|offscreen|wayland.*|windows|xcb)\."
    r"|imageformats/(lib)?qsvg\.|iconengines/|styles/|wayland-(decoration-client|shell-integration)/"
    r"|platforminputcontexts/lib(compose|ibus)|platformthemes/libqxdgdesktopportal"
)

# lifelines requires it, but imports it only to plot, which this program never asks of it.
UNUSED_LIBRARIES = ["matplotlib"]

LEFT_OUT = [
    *UNUSED_LIBRARIES,
    *(f"PySide6.Qt{name}" for name in ("Network", "PrintSupport", "Qml", "Quick", "Test", "UiTools")),
    *("numba.cuda.tests", "numba.testing", "numba.tests", "numpy.f2py.tests", "pytest", "hypothesis"),
    *("IPython", "PIL", "pygments", "setuptools", "tkinter"),
    "readline",  # under the GPL
    *("pydoc_data", "ssl", "_ssl", "sqlite3"),
    "scipy.signal",
    # Numba's parallel back ends, which need libraries that a user may not have.
    *("numba.np.ufunc.omppool", "numba.np.ufunc.tbbpool"),
]


def own_modules() -> list[str]:
    """Every one, since commands and estimators are imported by name when they are needed."""
    names = (".".join(file.relative_to(ROOT).with_suffix("").parts) for file in _sources())
    return [name.removesuffix(".__init__") for name in names if name != "app.__main__"]


def own_files() -> list[tuple[str, str]]:
    """Each with the folder that it goes to."""
    return [
        (str(file), str(Path(target, file.parent.relative_to(ROOT / source))))
        for source, target in (("resources", "resources"), ("docs", "resources/manual"))
        for file in sorted((ROOT / source).rglob("*"))
        if file.is_file() and file.suffix not in (".py", ".pyc")
    ]


def machine_code(stamps: Iterable[str]) -> list[tuple[str, str]]:
    """What build.py has compiled from today's source; see core/machine_code."""
    folders = (KERNEL_CACHE / "kernels" / stamp for stamp in sorted(set(stamps)))
    return [(str(folder), f"kernels/{folder.name}") for folder in folders if folder.is_dir()]


def is_wanted(destination: str) -> bool:
    path = destination.replace("\\", "/")
    if re.search(
        r"^(numba|numpy|pandas|scipy)/(.*/)?(tests|examples)/|^PySide6/.*(translations/|opengl32sw)",
        path,
    ):
        return False
    if plugin := re.match(r"PySide6/(?:Qt/)?plugins/(.*)", path):
        return bool(_QT_PLUGINS.match(plugin[1]))
    module = re.match(r"(?:PySide6/(?:Qt/lib/)?)?(?:lib)?Qt6?([A-Z]\w+)", path)
    return not module or module[1] in _QT_MODULES


def _sources() -> list[Path]:
    packages = ("app", "core", "resources", "ui")
    return sorted(
        [ROOT / "jointenrich.py", *(file for name in packages for file in (ROOT / name).rglob("*.py"))]
    )

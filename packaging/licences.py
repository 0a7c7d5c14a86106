"""The licences of everything that a bundle carries, as one text."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

from contents import UNUSED_LIBRARIES
from identity import ROOT

_INTRODUCTION = """\
JointEnrich is under the MIT licence, and carries the software below, each part under its own terms.

Qt, PySide6 and Shiboken (copyright The Qt Company Ltd. and other contributors) are used unchanged under
the GNU Lesser General Public License, version 3, whose text is below. They are separate shared libraries
in the folder PySide6, which you may replace with your own build of the same version. Their source is at
https://download.qt.io/official_releases/ and the licences of the third-party code inside Qt are at
https://doc.qt.io/qt-6/licenses-used-in-qt.html"""
_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)


def libraries() -> list[metadata.Distribution]:
    """The program's dependencies on this system, and theirs."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    waiting, found = list(project["dependencies"]), {}
    while waiting:
        requirement = Requirement(waiting.pop())
        if requirement.name.lower() in UNUSED_LIBRARIES:
            continue
        if not requirement.marker or requirement.marker.evaluate({"extra": ""}):
            library = metadata.distribution(requirement.name)
            if library.name.lower() not in found:
                found[library.name.lower()] = library
                waiting += library.requires or []
    return [found[name] for name in sorted(found)]


def notices(binaries: Sequence[Path]) -> str:
    parts = [
        ("JointEnrich", _read(ROOT / "LICENSE")),
        (f"Python {platform.python_version()}", _python_licence()),
    ]
    for library in (*libraries(), metadata.distribution("pyinstaller")):
        parts.append((f"{library.name} {library.version}", _licence_of(library)))
    parts += _system_licences(binaries)
    parts += [(file.name, _read(file)) for file in sorted((ROOT / "packaging" / "licences").iterdir())]
    return "\n\n".join(
        [_INTRODUCTION, *(f"{'=' * 78}\n{title}\n{'=' * 78}\n\n{text}" for title, text in parts)]
    )


def _licence_of(library: metadata.Distribution) -> str:
    files = [file for file in library.files or [] if file.parts[0].endswith(".dist-info")]
    texts = [_read(Path(file.locate())) for file in files if _LICENCE_FILE.search(str(file))]
    about = library.metadata
    stated = about.get("License-Expression") or about.get("License") or "stated at the address below"
    addresses = about.get_all("Project-URL") or about.get_all("Home-page") or []
    return "\n\n".join(texts) or "\n".join([f"Licence: {stated}", *addresses])


def _python_licence() -> str:
    places = (Path(sys.base_prefix, "LICENSE.txt"), Path(sysconfig.get_path("stdlib"), "LICENSE.txt"))
    return _read(next(place for place in places if place.is_file()))


def _system_licences(binaries: Sequence[Path]) -> Iterator[tuple[str, str]]:
    """Of the libraries that PyInstaller copies from a Debian or Ubuntu system."""
    names = [f"*/{file.resolve().name}" for file in binaries if file.parts[1:2] in (("lib",), ("usr",))]
    if not names or not shutil.which("dpkg"):
        return
    owners = subprocess.run(["dpkg", "--search", *names], capture_output=True, encoding="utf-8").stdout
    for package in sorted({line.partition(":")[0] for line in owners.splitlines()}):
        if (file := Path("/usr/share/doc", package, "copyright")).is_file():
            yield package, _read(file)
    yield "LGPL-2.1", _read(Path("/usr/share/common-licenses/LGPL-2.1"))  # to which those files refer


def _read(file: Path) -> str:
    return file.read_text(encoding="utf-8", errors="replace").strip()

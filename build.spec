"""The one-folder bundle, for PyInstaller. packaging/build.py runs this with pinned versions and packs it."""

import json
import platform
import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE
from PyInstaller.utils.hooks import copy_metadata

ROOT = Path(SPECPATH)
GENERATED = Path(workpath)
sys.path[:0] = [str(ROOT / "packaging"), str(ROOT)]

import contents
import icons
import identity
import licences
from core.machine_code.stamps import STAMPS_FILE, stamps_to_store

GENERATED.mkdir(parents=True, exist_ok=True)
icons.write_icons(GENERATED)
stamps = stamps_to_store()
(GENERATED / STAMPS_FILE).write_text(json.dumps(stamps), encoding="utf-8")

analysis = Analysis(
    [str(ROOT / "app" / "__main__.py")],
    pathex=[str(ROOT)],
    hookspath=[str(ROOT / "packaging" / "hooks")],
    hiddenimports=contents.own_modules() + contents.UNSEEN_IMPORTS,
    excludes=contents.LEFT_OUT,
    datas=[
        *contents.own_files(),
        *contents.machine_code(stamps["stamps"].values()),
        (str(GENERATED / STAMPS_FILE), "."),
        # The self-check reports the libraries' versions.
        *(entry for library in licences.libraries() for entry in copy_metadata(library.name)),
    ],
)
binaries = [entry for entry in analysis.binaries if contents.is_wanted(entry[0])]
datas = [entry for entry in analysis.datas if contents.is_wanted(entry[0])]

notices = GENERATED / "third-party-licences.txt"
notices.write_text(licences.notices([Path(source) for _, source, _ in binaries]), encoding="utf-8")
datas.append((str(Path("resources", notices.name)), str(notices), "DATA"))

code = PYZ(analysis.pure)
programs = [
    EXE(
        code,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        upx=False,
        **identity.executable_options(name, GENERATED),
    )
    # The names differ in more than case, which Windows and macOS ignore.
    for name, console in ((identity.CONSOLE, True), (identity.WINDOWED, False))
]
folder = COLLECT(*programs, binaries, datas, name=identity.NAME, upx=False)

if sys.platform == "darwin":
    from macos_version import oldest_macos

    sources = [Path(source) for _, source, kind in binaries if kind != "SYMLINK"]
    BUNDLE(
        folder,
        name=f"{identity.NAME}.app",
        icon=str(GENERATED / "jointenrich.icns"),
        bundle_identifier=identity.BUNDLE_ID,
        version=identity.VERSION,
        info_plist=identity.INFO_PLIST
        | {"LSMinimumSystemVersion": oldest_macos(sources, platform.machine())},
    )

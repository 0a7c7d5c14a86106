"""The names, version and document types under which each system knows the program."""

import os
import runpy
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
VERSION: str = runpy.run_path(str(ROOT / "core" / "version.py"))["__version__"]
NAME, CONSOLE, WINDOWED = "JointEnrich", "jointenrich", "jointenrich-gui"
BUNDLE_ID = "org.jointenrich.JointEnrich"
OLDEST_MACOS = (12, 3)  # what docs/install.md promises; the build checks it against the binaries
_PROJECT_TYPE = "org.jointenrich.project"

INFO_PLIST = {
    "CFBundleDisplayName": NAME,
    "CFBundleExecutable": WINDOWED,
    "CFBundleVersion": VERSION,
    "LSApplicationCategoryType": "public.app-category.medical",
    "LSBackgroundOnly": False,  # PyInstaller sets it for a bundle with a console program
    "NSHighResolutionCapable": True,
    "NSHumanReadableCopyright": "MIT licence",
    "NSPrincipalClass": "NSApplication",
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "JointEnrich project",
            "CFBundleTypeRole": "Editor",
            "CFBundleTypeIconFile": "jointenrich.icns",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_PROJECT_TYPE],
        },
        {
            "CFBundleTypeName": "JointEnrich study",
            "CFBundleTypeRole": "Editor",
            "CFBundleTypeExtensions": ["toml"],
            "LSHandlerRank": "Alternate",
        },
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _PROJECT_TYPE,
            "UTTypeDescription": "JointEnrich project",
            "UTTypeConformsTo": ["public.data", "public.content"],
            "UTTypeTagSpecification": {"public.filename-extension": ["jointenrich"]},
        }
    ],
}


def executable_options(name: str, icons: Path) -> dict[str, Any]:
    """What PyInstaller's EXE takes on this system alone."""
    if sys.platform == "win32":
        return {"icon": str(icons / "jointenrich.ico"), "version": windows_version(name)}
    if sys.platform == "darwin":
        return {
            "codesign_identity": os.environ.get("MACOS_SIGNING_IDENTITY") or None,
            "entitlements_file": str(ROOT / "packaging" / "macos" / "entitlements.plist"),
        }
    return {}


def windows_version(name: str) -> Any:
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")), 0)
    strings = {
        "CompanyName": NAME,
        "FileDescription": NAME if name == WINDOWED else f"{NAME} commands",
        "FileVersion": VERSION,
        "InternalName": name,
        "LegalCopyright": "MIT licence",
        "OriginalFilename": f"{name}.exe",
        "ProductName": NAME,
        "ProductVersion": VERSION,
    }
    british_unicode = (0x0809, 1200)
    table = info.StringTable("080904B0", [info.StringStruct(*pair) for pair in strings.items()])
    return info.VSVersionInfo(
        info.FixedFileInfo(filevers=numbers, prodvers=numbers),
        [info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", british_unicode)])],
    )

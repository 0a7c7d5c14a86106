"""Builds the packages for the system that this runs on, into dist/: python packaging/build.py

It needs only Python. The libraries, at the versions of requirements.txt, go into build/venv.
"""

import base64
import hashlib
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from identity import CONSOLE, NAME, ROOT, VERSION, WINDOWED

HERE, BUILD, DIST = ROOT / "packaging", ROOT / "build", ROOT / "dist"
PYTHON = BUILD / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
GENERATED = BUILD / "build"  # PyInstaller's working folder, where build.spec leaves the icons
BUNDLE = DIST / NAME


def main() -> None:
    system, pack = {"win32": ("windows", windows), "darwin": ("macos", macos), "linux": ("linux", linux)}[
        sys.platform
    ]
    run(sys.executable, "-m", "venv", BUILD / "venv")
    pins = ("--no-deps", "--only-binary", ":all:", "--requirement", HERE / "requirements.txt")
    run(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile", *pins)
    run(PYTHON, "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level", "WARN", "build.spec")
    stem = f"{NAME}-{VERSION}-{system}-{platform.machine().lower()}"
    sums = "".join(f"{sha256(package)}  {package.name}\n" for package in pack(stem))
    (DIST / f"{stem}.sha256").write_text(sums, encoding="utf-8", newline="\n")
    print(sums, end="")


def linux(stem: str) -> list[Path]:
    add_licences()
    for file in (*(HERE / "linux").iterdir(), ROOT / "resources" / "icons" / "jointenrich.svg"):
        shutil.copy(file, BUNDLE)
    archive = DIST / f"{stem}.tar.xz"
    # With gzip it comes to about 200 MB, and higher levels of xz take minutes for little more.
    run("tar", "--owner=0", "--group=0", "-I", "xz -1 --threads=0", "-cf", archive, "-C", DIST, NAME)
    return [archive]


def windows(stem: str) -> list[Path]:
    add_licences()
    sign_for_windows(BUNDLE / f"{CONSOLE}.exe", BUNDLE / f"{WINDOWED}.exe")
    portable = shutil.make_archive(str(DIST / f"{stem}-portable"), "zip", DIST, NAME)
    installer = DIST / f"{stem}-setup.exe"
    compile_installer(BUNDLE, GENERATED / "jointenrich.ico", installer)
    sign_for_windows(installer)
    return [installer, Path(portable)]


def compile_installer(bundle: Path, icon: Path, installer: Path) -> None:
    makensis = shutil.which("makensis") or shutil.which("makensis", path=r"C:\Program Files (x86)\NSIS")
    if not makensis:
        sys.exit("The installer needs NSIS 3, and makensis is not on the PATH.")
    values = {"VERSION": VERSION, "BUNDLE": bundle, "ICON": icon, "INSTALLER": installer}
    defines = (f"-D{name}={value}" for name, value in values.items())
    run(makensis, "-V2", "-WX", *defines, HERE / "windows" / "installer.nsi")


def sign_for_windows(*files: Path) -> None:
    if not (certificate := os.environ.get("WINDOWS_CERTIFICATE")):
        return
    kits = sorted(Path(r"C:\Program Files (x86)\Windows Kits\10\bin").glob("*/x64/signtool.exe"))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "key.pfx").write_bytes(base64.b64decode(certificate))
        key = ("/f", Path(folder, "key.pfx"), "/p", os.environ["WINDOWS_CERTIFICATE_PASSWORD"])
        timestamp = ("/tr", "http://timestamp.digicert.com", "/td", "sha256")
        run(kits[-1] if kits else "signtool", "sign", "/fd", "sha256", *key, *timestamp, *files)


def macos(stem: str) -> list[Path]:
    """PyInstaller has signed the app already, with MACOS_SIGNING_IDENTITY or else ad hoc."""
    app, image = DIST / f"{NAME}.app", DIST / f"{stem}.dmg"
    identity = os.environ.get("MACOS_SIGNING_IDENTITY")
    if notarising := identity and os.environ.get("APPLE_ID"):
        # The app gets its own ticket, so that it also opens offline once it has left the disk image.
        run("ditto", "-c", "-k", "--keepParent", app, BUILD / "app.zip")
        notarise(BUILD / "app.zip", app)
    settings = ("-s", HERE / "macos" / "dmg_settings.py", "-D", f"app={app}")
    run(PYTHON.with_name("dmgbuild"), *settings, NAME, image)
    if identity:
        run("codesign", "--sign", identity, "--timestamp", image)
    if notarising:
        notarise(image, image)
    return [image]


def notarise(upload: Path, stapled: Path) -> None:
    secrets = {"--apple-id": "APPLE_ID", "--team-id": "APPLE_TEAM_ID", "--password": "APPLE_APP_PASSWORD"}
    account = (word for flag, name in secrets.items() for word in (flag, os.environ[name]))
    run("xcrun", "notarytool", "submit", upload, "--wait", *account)
    run("xcrun", "stapler", "staple", stapled)  # fails if Apple refused it


def add_licences() -> None:
    shutil.copy(ROOT / "LICENSE", BUNDLE / "LICENSE.txt")
    shutil.copy(GENERATED / "third-party-licences.txt", BUNDLE)


def sha256(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def run(*command: object) -> None:
    """A failure names the tool alone, since the rest of the command may hold a password."""
    if status := subprocess.call([str(word) for word in command], cwd=ROOT):
        sys.exit(f"The build stopped: {Path(str(command[0])).name} ended with status {status}.")


if __name__ == "__main__":
    main()

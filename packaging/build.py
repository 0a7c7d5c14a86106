"""Builds the packages for the system that this runs on, into dist/: python packaging/build.py

It needs only Python. The libraries, at the versions of requirements.txt, go into build/venv, and the
kernels' machine code into build/cache. With the word `kernels`, it stops there.
"""

import hashlib
import json
import os
import platform
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from contents import KERNEL_CACHE
from identity import CONSOLE, NAME, OLDEST_MACOS, ROOT, VERSION, WINDOWED

baseline_environment = runpy.run_path(str(ROOT / "core/machine_code/processors.py"))["baseline_environment"]

HERE, BUILD, DIST = ROOT / "packaging", ROOT / "build", ROOT / "dist"
PYTHON = BUILD / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
GENERATED = BUILD / "build"  # PyInstaller's working folder, where build.spec leaves the icons
BUNDLE = DIST / NAME


def main(words: list[str]) -> None:
    if words not in ([], ["kernels"]):
        sys.exit(__doc__)
    system, pack = {"win32": ("windows", windows), "darwin": ("macos", macos), "linux": ("linux", linux)}[
        sys.platform
    ]
    install_libraries()
    compile_kernels()
    if words:
        return
    run(PYTHON, "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level", "WARN", "build.spec")
    stem = f"{NAME}-{VERSION}-{system}-{platform.machine().lower()}"
    sums = "".join(f"{sha256(package)}  {package.name}\n" for package in pack(stem))
    (DIST / f"{stem}.sha256").write_text(sums, encoding="utf-8", newline="\n")
    print(sums, end="")


def install_libraries() -> None:
    run(sys.executable, "-m", "venv", BUILD / "venv")
    pip = (PYTHON, "-m", "pip", "--quiet", "--disable-pip-version-check")
    wanted: tuple[object, ...] = ("--only-binary", ":all:", "--requirement", HERE / "requirements.txt")
    if sys.platform == "darwin":
        # Left to itself, pip takes the builds of NumPy and SciPy for the macOS that it runs on.
        oldest = f"macosx_{OLDEST_MACOS[0]}_0_{platform.machine()}"
        shutil.rmtree(BUILD / "wheels", ignore_errors=True)
        run(*pip, "download", "--no-deps", "--platform", oldest, "--dest", BUILD / "wheels", *wanted)
        wanted = tuple((BUILD / "wheels").iterdir())
    run(*pip, "install", "--no-deps", "--no-compile", *wanted)


def compile_kernels() -> None:
    """For the baseline processor, which this computer must match, since the jobs really run."""
    own = baseline_environment() | {"JOINTENRICH_CACHE": str(KERNEL_CACHE)}
    left_out = json.loads(output_of(PYTHON, "-m", "app", "prepare", "--json", **own))["not_compiled"]
    if left_out:
        sys.exit(f"No job of app/preparation.py uses these kernels. Add one: {', '.join(left_out)}")


def linux(stem: str) -> list[Path]:
    add_licences()
    for file in (*(HERE / "linux").iterdir(), ROOT / "resources" / "icons" / "jointenrich.svg"):
        shutil.copy(file, BUNDLE)
    archive = DIST / f"{stem}.tar.xz"
    # With gzip it comes to a quarter more, and higher levels of xz take minutes for little more.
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
    """By the signer's own tool, since authorities keep the key on a token or in their service."""
    if not (command := os.environ.get("WINDOWS_SIGN_COMMAND")):
        return
    if "{file}" not in command:
        sys.exit("WINDOWS_SIGN_COMMAND must have {file} in the place of the file to sign.")
    # Not by POSIX's rules, which would take the backslashes out of a path.
    words = [word.strip('"') for word in shlex.split(command, posix=False)]
    for file in files:
        run(shutil.which(words[0]) or words[0], *(word.replace("{file}", str(file)) for word in words[1:]))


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
    _check(subprocess.run([*map(str, command)], cwd=ROOT))


def output_of(*command: object, **environment: str) -> bytes:
    ended = subprocess.run(
        [*map(str, command)], cwd=ROOT, env=os.environ | environment, stdout=subprocess.PIPE
    )
    return _check(ended).stdout


def _check(ended: "subprocess.CompletedProcess[bytes]") -> "subprocess.CompletedProcess[bytes]":
    """A failure names the tool alone, since the rest of the command may hold a password."""
    if ended.returncode:
        sys.exit(f"The build stopped: {Path(ended.args[0]).name} ended with status {ended.returncode}.")
    return ended


if __name__ == "__main__":
    main(sys.argv[1:])

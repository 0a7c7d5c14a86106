"""Installs JointEnrich into .venv, beside this file, compiles its calculations, and starts it.

python run.py              open the example
python run.py test [...]   run the tests; further words go to pytest
python run.py WORDS...     run `jointenrich WORDS...`
"""

# An old Python must be able to read this file, so that it can say that it is too old.
import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
RECEIPT = VENV / "installed.txt"
UNFINISHED = VENV / "unfinished.txt"
COMPILED = VENV / "compiled.txt"
INTERRUPTED = 130  # the status of a command that Ctrl+C stopped


def main(words: "list[str]") -> int:
    major, minor = sys.version_info[:2]
    if (major, minor) < (3, 11):
        sys.exit(
            f"JointEnrich needs Python 3.11 or later, and this is {major}.{minor}. Install a newer one from "
            "python.org, and start run.py with it (on Windows: py run.py)."
        )
    if words[:1] == ["test"]:
        install("test")
        return test(words[1:])
    install("program")
    if not {"-h", "--help", "--version", "prepare"} & set(words):
        compile_kernels()
    return run_python("-m", "app", *(words or ["--example"]))


def install(part: str) -> None:
    """Make sure of "program" or "test". The receipt is written last, so only a whole install counts."""
    # An environment names its own folder, so a checkout that was moved needs a new one.
    place = hashlib.sha256(os.fsencode(ROOT)).hexdigest()
    needs = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    receipt = RECEIPT.read_text(encoding="utf-8").split() if RECEIPT.is_file() else []
    if receipt in ([place, needs, part], [place, needs, "test"]) and succeeds(PYTHON, "-c", ""):
        return
    print(f"Installing JointEnrich into {VENV}. This takes a minute or two, once.", file=sys.stderr)
    moved = receipt[:1] not in ([], [place])
    if moved or UNFINISHED.exists() or not succeeds(PYTHON, "-m", "pip", "--version"):
        make_environment()
    UNFINISHED.touch()
    RECEIPT.unlink(missing_ok=True)
    COMPILED.unlink(missing_ok=True)
    project = ".[test]" if part == "test" else "."
    pip = ["-m", "pip", "install", "--prefer-binary", "--disable-pip-version-check", "--quiet", "-e", project]
    if os.environ.get("CI"):  # the checks are of the versions that ship
        pip[3:3] = ["--constraint", str(ROOT / "packaging" / "requirements.txt")]
    # Standard output is kept for the result, which may be JSON.
    if subprocess.call([str(PYTHON), *pip], cwd=ROOT, stdout=sys.stderr):
        sys.exit(
            "The installation failed, for the reason above. It needs the network, 1 GB of disk space, and a "
            "64-bit Python for which Numba and PySide6 have been released. Run this command again to retry."
        )
    RECEIPT.write_text(f"{place} {needs} {part}\n", encoding="utf-8")
    UNFINISHED.unlink()


def make_environment() -> None:
    if not succeeds(sys.executable, "-c", "import ensurepip, venv"):
        sys.exit(
            "This Python lacks the venv and ensurepip modules. On Debian and Ubuntu, run\n"
            f"    sudo apt install python3.{sys.version_info[1]}-venv\n"
            "Elsewhere, install Python from python.org. Then run this command again."
        )
    # This script may itself be running in the environment that is about to go.
    base = getattr(sys, "_base_executable", sys.executable)
    shutil.rmtree(VENV, ignore_errors=True)
    if subprocess.call([base, "-m", "venv", str(VENV)], stdout=sys.stderr):
        sys.exit(f"{VENV} could not be made. Move JointEnrich to a folder that you may write to.")


def test(words: "list[str]") -> int:
    from app.desktop import library_advice

    os.chdir(ROOT)
    if library_advice():
        run_python("-m", "pytest", "-p", "no:pytest-qt", *(words or ["tests/core"]))
        sys.exit(f"The tests that need Qt did not run. {library_advice()}")
    if not words:
        compile_kernels()  # or each of pytest's workers would compile all of them
        words = ["--numprocesses", "auto", "--maxprocesses", "4", "--dist", "loadfile"]
    return run_python("-m", "pytest", *words)


def compile_kernels() -> None:
    """Once for each version of the kernels. If it fails, each is still compiled when it is first used."""
    sources = (file.read_bytes() for file in sorted(ROOT.glob("core/**/*.py")))
    version = hashlib.sha256(b"".join(source for source in sources if b"core.compiled" in source)).hexdigest()
    if COMPILED.is_file() and COMPILED.read_text(encoding="utf-8") == version:
        return
    print("Compiling the calculations for this computer. This takes a minute or two, once.", file=sys.stderr)
    status = run_python("-m", "app", "prepare", stdout=subprocess.DEVNULL)
    if status == INTERRUPTED:
        raise KeyboardInterrupt
    COMPILED.write_text(version, encoding="utf-8")


def run_python(*words: str, stdout: object = None) -> int:
    # Ctrl+C reaches the child too, which gets the time to tidy up and to say so.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    # -P keeps the working folder, which may have an `app` or a `core` of its own, off the module path.
    return subprocess.call(
        [str(PYTHON), "-P", *words], env=dict(os.environ, PYTHONPATH=str(ROOT)), stdout=stdout
    )


def succeeds(*command: object) -> bool:
    try:
        return not subprocess.call([*map(str, command)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    except OSError:
        return False


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("Stopped. Run this command again to finish the installation.")
    except OSError as error:
        sys.exit(f"JointEnrich could not be started: {error}. Move it to a folder that you may write to.")

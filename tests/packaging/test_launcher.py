"""run.py, with the commands that it would run replaced by a record of them."""

import ast
import os
import shutil
import sys
from pathlib import Path
from runpy import run_path

import pytest

LAUNCHER = Path(__file__).resolve().parents[2] / "run.py"


class Machine:
    def __init__(self, folder):
        self.folder, self.pip_fails, self.has_ensurepip, self.steps = folder, False, True, []
        self.prepare_status = 0

    def call(self, command, **options):
        if command[1:3] == ["-m", "venv"]:
            self.steps.append("venv")
            python = Path(command[3], "Scripts/python.exe" if os.name == "nt" else "bin/python")
            python.parent.mkdir(parents=True)
            python.touch()
        elif "install" in command:
            self.steps.append(command[-1])
            return int(self.pip_fails)
        elif command[-1] == "import ensurepip, venv":
            return int(not self.has_ensurepip)
        elif command[-1] == "prepare":
            self.steps.append("prepare")
            return self.prepare_status
        elif "-P" in command:
            self.started = command[3:]
        return int(not Path(command[0]).exists())

    def run(self, *words):
        """The steps of installation that it took."""
        self.steps = []
        assert run_path(str(self.folder / "run.py"))["main"](list(words)) == 0
        return self.steps


@pytest.fixture
def machine(tmp_path, monkeypatch):
    machine = Machine(tmp_path / "check out é")
    machine.folder.mkdir()
    shutil.copy(LAUNCHER, machine.folder)
    (machine.folder / "pyproject.toml").write_text("first")
    monkeypatch.setattr("subprocess.call", machine.call)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    monkeypatch.setattr("app.desktop.library_advice", lambda: "")
    monkeypatch.setattr("os.chdir", lambda folder: None)
    return machine


def test_it_installs_only_what_has_changed(machine):
    assert machine.run() == ["venv", ".", "prepare"] and machine.started == ["app", "--example"]
    assert machine.run("fit", "a b.toml") == [] and machine.started == ["app", "fit", "a b.toml"]
    assert machine.run("test", "-k", "cox") == [".[test]"] and machine.started == ["pytest", "-k", "cox"]
    assert machine.run() == ["prepare"]
    assert machine.run() == machine.run("test", "-x") == []
    (machine.folder / "pyproject.toml").write_text("second")
    assert machine.run() == [".", "prepare"]


def test_it_compiles_again_when_a_kernel_changes_or_it_was_stopped(machine):
    machine.run()
    (machine.folder / "core").mkdir()
    (machine.folder / "core" / "words.py").write_text("PLAIN = 1")
    assert machine.run() == []
    (machine.folder / "core" / "cox.py").write_text("from core.compiled import kernel")
    assert machine.run("--help") == []
    machine.prepare_status = 130
    with pytest.raises(KeyboardInterrupt):
        machine.run()
    machine.prepare_status = 0
    assert machine.run() == ["prepare"]


def test_an_unfinished_install_starts_afresh(machine):
    machine.run()
    machine.pip_fails = True
    with pytest.raises(SystemExit, match="again to retry"):
        machine.run("test")
    machine.pip_fails = False
    assert machine.run() == ["venv", ".", "prepare"]


def test_a_moved_checkout_starts_afresh(machine):
    machine.run()
    machine.folder = machine.folder.rename(machine.folder.with_name("elsewhere"))
    assert machine.run() == ["venv", ".", "prepare"]


def test_a_python_without_ensurepip_is_told_the_package(machine):
    machine.has_ensurepip = False
    with pytest.raises(SystemExit, match=r"apt install python3\.\d+-venv"):
        machine.run()


def test_an_old_python_is_told_so(machine, monkeypatch):
    ast.parse(LAUNCHER.read_text(encoding="utf-8"), feature_version=(3, 7))
    main = run_path(str(LAUNCHER))["main"]
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=r"3\.11 or later, and this is 3\.9"):
        patch.setattr(sys, "version_info", (3, 9, 0))
        main([])


def test_tests_without_qts_libraries_run_the_core_and_name_them(machine, monkeypatch):
    monkeypatch.setattr("app.desktop.library_advice", lambda: "Install libegl1.")
    with pytest.raises(SystemExit, match="libegl1"):
        machine.run("test")
    assert machine.started[-1] == "tests/core"

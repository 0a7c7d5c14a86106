"""`jointenrich prepare`, and what a console shows while kernels compile. The build runs the real jobs."""

import io
import json
import subprocess
import sys
import time

import pytest

from app import console
from app.commands import prepare
from app.main import main
from app.preparation import PARTS
from core.machine_code import folders
from core.machine_code.activity import Compiling
from core.machine_code.inventory import Kernel, all_kernels
from core.machine_code.stamps import source_stamp

COX, NEW = Kernel("core.estimation.cox", "fit_cox"), Kernel("core.estimation.cox", "fit")


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """With the machine code of one of two kernels."""
    monkeypatch.setenv("JOINTENRICH_CACHE", str(tmp_path))
    monkeypatch.setattr(folders, "writable_folder", folders.writable_folder.__wrapped__)
    monkeypatch.setattr(prepare, "all_kernels", lambda: [COX, NEW])
    (folder := tmp_path / "kernels" / source_stamp(COX.module)).mkdir(parents=True)
    (folder / "fit_cox-0123456789abcdef.kernel").touch()
    return tmp_path


@pytest.fixture
def parts_run(monkeypatch):
    def stand_in(program):
        def relaunch(*words):
            started.append(words[-1])
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
            return subprocess.Popen([sys.executable, "-S", "-c", program], text=True, **pipes)

        monkeypatch.setattr("core.relaunch.relaunch", relaunch)
        return started

    started = []
    return stand_in


def test_the_inventory_has_the_kernels_with_code_of_their_own():
    kernels = all_kernels()
    assert COX in kernels and Kernel("core.data.formats.tokens", "_first_difference") not in kernels


def test_every_part_runs_in_turn_and_a_kernel_left_out_is_named(cache, parts_run, capsys):
    started = parts_run("")
    assert main(["prepare", "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["not_compiled"] == ["core.estimation.cox.fit"] and not printed.err
    assert sorted(started) == sorted(PARTS)
    assert all(started.index(before) < started.index(name) for name in PARTS for before in PARTS[name].after)


def test_progress_counts_the_kernels_on_the_disk(cache):
    told = []
    prepare._Count(lambda *news: told.append(news)).watch(0, {})
    assert told == [(1 / (2 + len(PARTS)), "Compiled 1 of 2")]


def test_a_part_that_fails_says_why(cache, parts_run, capsys):
    parts_run("raise SystemExit('jointenrich: No space left.')")
    assert main(["prepare"]) == 1
    assert "failed: No space left." in capsys.readouterr().err


def test_a_cache_that_cannot_be_kept_is_not_filled(cache, parts_run, monkeypatch, capsys):
    started = parts_run("")
    (cache / "file").touch()
    monkeypatch.setenv("JOINTENRICH_CACHE", str(cache / "file"))
    assert main(["prepare"]) == 1
    assert "JOINTENRICH_CACHE" in capsys.readouterr().err and not started


def test_a_terminal_is_told_what_is_compiled(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setattr(console, "compiling", Compiling(["core.design.paths"]))
    with console.progress_bar():
        while not terminal.getvalue():
            time.sleep(0.02)
    *_, sentence, wiped, _ = terminal.getvalue().split("\r")
    assert "preparing the boundaries" in sentence and wiped == " " * len(sentence)


def test_a_pipe_gets_lines_for_long_work_and_none_for_compiling(monkeypatch):
    monkeypatch.setattr(sys, "stderr", pipe := io.StringIO())
    now = 0
    with monkeypatch.context() as patch:
        patch.setattr(time, "monotonic", lambda: now)
        bar, now = console._Bar(), 30
        bar.show_waiting("Compiling")
        bar.advance(0.1, "Fitting")
        now = 33
        bar.advance(0.5, "Simulating")
    assert pipe.getvalue() == f"[{'#' * 12}{'.' * 12}]  50%  Simulating, 3 s left\n"

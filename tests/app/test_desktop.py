"""Starting where there is no display, a library is missing, or the console is poor or absent."""

import io
import sys

import pytest

import resources
from app import desktop, main
from core.data.formats import isolated

linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have Qt's libraries")


@pytest.fixture
def no_display(monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)


@linux
def test_without_a_display_the_example_is_printed(no_display, capsys):
    assert main.main(["--example"]) == 0
    printed = capsys.readouterr().out
    assert "There is no display" in printed and "Continue in HER2-negative" in printed


@linux
def test_without_a_display_the_window_explains(no_display, capsys):
    assert main.main([]) == 1
    assert "jointenrich analyse STUDY" in capsys.readouterr().err


@linux
def test_a_missing_library_is_named_by_its_package(no_display, monkeypatch, capsys):
    monkeypatch.setenv("DISPLAY", ":7")
    monkeypatch.setattr(desktop, "_x11_answers", lambda: True)
    monkeypatch.setattr(desktop, "_loads", lambda name: name != "libxcb-cursor.so.0")
    assert main.main([]) == 1
    assert "sudo apt install libxcb-cursor0 " in capsys.readouterr().err
    assert desktop.library_advice(on_screen=False) == ""


@linux
def test_wayland_needs_no_x11(no_display, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-0")
    monkeypatch.setattr(desktop, "_loads", lambda name: "xcb" not in name)
    assert desktop.display_problem()
    (tmp_path / "wayland-0").touch()
    assert desktop.display_problem() == desktop.library_advice(on_screen=True) == ""


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "cp932", "ascii"])
def test_a_console_without_greek_gets_words(monkeypatch, encoding):
    monkeypatch.setattr(sys, "stdout", console := io.TextIOWrapper(io.BytesIO(), encoding=encoding))
    assert main.main(["analyse", str(resources.EXAMPLE)]) == 0
    printed = console.buffer.getvalue().decode(encoding)
    assert "Continue in HER2-negative" in printed and "?" not in printed


def test_a_windowed_program_has_no_streams(monkeypatch, tmp_path):
    for stream in ("stdin", "stdout", "stderr"):
        monkeypatch.setattr(sys, stream, None)
    assert main.main(["design", str(resources.EXAMPLE)]) == 0
    assert main.main(["design", str(tmp_path / "absent.toml")]) == 2


def test_the_bundle_answers_to_the_readers_flag(monkeypatch):
    served = []
    monkeypatch.setattr(isolated, "serve", lambda: served.append(True))
    assert main.main([isolated.READER_FLAG]) == 0 and served

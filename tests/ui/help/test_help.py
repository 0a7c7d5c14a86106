import json
import subprocess
import sys

import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QFileDialog

import resources
from ui.help import selfcheck


@pytest.fixture
def manual(window, tmp_path, monkeypatch):
    (tmp_path / "a.md").write_text("# First\n\n[on](b.md#the-θ-part)\n\n![wide](wide.png)", encoding="utf-8")
    (tmp_path / "b.md").write_text(
        "# Second\n\n" + "text\n\n" * 200 + "## The θ part\n\n<b>needle</b>", "utf-8"
    )
    QImage(3000, 300, QImage.Format.Format_Mono).save(str(tmp_path / "wide.png"))
    monkeypatch.setattr(resources, "MANUAL", tmp_path)
    window.help_menu.actions()[0].trigger()
    return window.help.manual


def test_the_manual_fits_images_and_follows_links(manual, qtbot):
    browser = manual.browser

    def image():
        return browser.document().resource(QTextDocument.ResourceType.ImageResource, QUrl("wide.png"))

    qtbot.waitUntil(lambda: 0.8 < image().width() / browser.viewport().width() < 1)
    browser.anchorClicked.emit(QUrl("b.md#the-θ-part"))
    assert browser.toPlainText().startswith("Second") and browser.verticalScrollBar().value() > 1000


def test_search_finds_the_page_and_the_words(manual, qtbot):
    qtbot.keyClicks(manual.search, "<B>NEEDLE")
    qtbot.keyClick(manual.search, Qt.Key.Key_Return)
    assert manual.contents.isRowHidden(0) and manual.browser.textCursor().selectedText() == "<b>needle"
    manual.search.setText("absent")
    assert manual.hint.text() == "No page has these words."


@pytest.fixture
def checked_by(window, monkeypatch):
    """Opens the dialog, with this Python program in place of `jointenrich selfcheck`."""
    children = []

    def start(program):
        def relaunch(*words):
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
            children.append(subprocess.Popen([sys.executable, "-c", program, words[-1]], text=True, **pipes))
            return children[-1]

        monkeypatch.setattr(selfcheck, "relaunch", relaunch)
        window.help_menu.actions()[1].trigger()
        return window.help.selfcheck, children

    return start


def test_a_failed_check_is_shown_and_its_report_saved(checked_by, wait_idle, tmp_path, monkeypatch):
    section = {"title": "Cox", "checks": [{"name": "Estimate", "expected": 1, "found": 2, "passed": False}]}
    result = json.dumps({"passed": False, "verdict": "Failed: 1 of 1", "sections": [section]})
    dialog, _ = checked_by(
        "import json, sys; open(sys.argv[1], 'w').write('report');"
        f"print(json.dumps(json.loads({result!r}) | dict(report=sys.argv[1])))"
    )
    wait_idle()
    assert dialog.banner.text().startswith("Failed") and dialog.table.rows[0][1] == "Expected 1, found 2"
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "kept.pdf"), ""))
    dialog.save_button.click()
    assert (tmp_path / "kept.pdf").read_bytes() == b"report"


def test_a_check_that_cannot_run_says_why(checked_by, wait_idle):
    dialog, _ = checked_by("raise SystemExit('jointenrich: The disk is full.')")
    wait_idle()
    assert "The disk is full." in dialog.banner.text() and not dialog.save_button.isEnabled()


def test_progress_shows_and_closing_ends_the_check(checked_by, wait_idle, qtbot):
    dialog, children = checked_by(
        "import sys, time; print('[##..]  50%  Checking Cox', file=sys.stderr); time.sleep(90)"
    )
    with qtbot.waitSignal(
        dialog.worker.progressed, timeout=60_000, check_params_cb=lambda share, _: share == 0.5
    ):
        pass
    dialog.close()
    wait_idle()
    assert children[0].returncode

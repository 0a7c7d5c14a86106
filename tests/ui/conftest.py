import gc
import threading

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings

from ui import workers
from ui.document import Document
from ui.shell.window import MainWindow
from ui.theme import themes

# Long enough for the first compilation on a slow machine.
PATIENCE_SECONDS = 300


@pytest.fixture(autouse=True)
def no_leaks(qapp):
    """Fails a test that leaves a thread running, or whose worker met an error that it did not claim.

    A test that expects such an error takes it out of the list that this fixture gives.
    """
    themes.install(qapp)
    before = set(threading.enumerate())
    crashes = []

    def note(error):
        crashes.append(error)

    workers.hub.crashed.connect(note)
    gc.disable()  # As in the program, Qt objects must not be collected on a worker.
    yield crashes
    leaked = [task for task in workers.hub.tasks if task.isRunning() and not task.cancelled]
    stopped = workers.stop_all(PATIENCE_SECONDS)
    QCoreApplication.processEvents()
    workers.stop_all(PATIENCE_SECONDS)
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    workers.hub.crashed.disconnect(note)
    gc.collect(1)
    gc.enable()
    if crashes:
        raise crashes[0]
    others = [thread for thread in set(threading.enumerate()) - before if not thread.daemon]
    assert stopped and not leaked and not others, "The test left a thread running."


@pytest.fixture
def wait_idle(qtbot):
    """A function that returns once no worker is waiting or running."""

    def wait():
        while True:
            qtbot.waitUntil(workers.idle, timeout=PATIENCE_SECONDS * 1000)
            qtbot.wait(5)
            if workers.idle():
                return

    return wait


@pytest.fixture
def document(no_leaks):
    """A document without a window."""
    made = Document()
    yield made
    workers.stop_all(0)


@pytest.fixture
def window(no_leaks, tmp_path):
    """The main window with settings of its own. `window.show_tab(name)` builds and returns a tab."""
    made = MainWindow(QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat))
    made.resize(1280, 720)
    made.show()
    yield made
    workers.stop_all(0)
    made.hide()
    made.deleteLater()

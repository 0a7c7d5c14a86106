import threading
import time

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QObject

from core.problems import Cancelled, InputError
from ui.live import Live
from ui.workers import Worker, on_ui_thread, stop_all


@pytest.fixture
def worker():
    made = Worker()
    made.heard = []
    for name in ("succeeded", "refused", "failed", "cancelled"):
        getattr(made, name).connect(lambda value=None, name=name: made.heard.append((name, value)))
    return made


def endless(started):
    def work(progress):
        started.set()
        while True:
            progress(0.5, "Working")
            time.sleep(0.001)

    return work


def raising(error):
    def work(progress):
        raise error

    return work


def test_work_runs_off_the_ui_thread_and_can_borrow_it(worker, wait_idle):
    worker.start(lambda progress: (threading.get_ident(), on_ui_thread(threading.get_ident)))
    wait_idle()
    [(outcome, (own, borrowed))] = worker.heard
    assert outcome == "succeeded" and own != borrowed == threading.get_ident()
    assert not worker.busy


def test_bad_input_is_told_apart_from_a_fault(worker, wait_idle, no_leaks):
    refusal, fault = InputError("No.", "design.alpha"), SystemExit()
    for error in (refusal, fault):
        worker.start(raising(error))
        wait_idle()
    assert worker.heard == [("refused", refusal), ("failed", fault)]
    assert no_leaks.pop() is fault


def test_a_new_task_replaces_the_running_and_the_waiting_one(worker, wait_idle, qtbot):
    started, ran = threading.Event(), []
    worker.start(endless(started))
    qtbot.waitUntil(started.is_set, timeout=60_000)
    for number in range(5):
        worker.start(lambda progress, number=number: ran.append(number) or number, delay_ms=20)
    wait_idle()
    assert ran == [4] and worker.heard == [("succeeded", 4)]


def test_cancel_ends_in_a_signal_whether_or_not_the_work_began(worker, wait_idle, qtbot):
    worker.start(lambda progress: 1, delay_ms=10_000)
    worker.cancel()
    with qtbot.waitSignal(worker.progressed, timeout=60_000) as told:
        worker.start(endless(threading.Event()))
    worker.cancel()
    wait_idle()
    assert told.args == [0.5, "Working"]
    assert worker.heard == [("cancelled", None)] * 2


def test_cancelled_work_may_keep_its_partial_result(worker, wait_idle, qtbot):
    def work(progress):
        progress.publish("so far")
        try:
            endless(threading.Event())(progress)
        except Cancelled:
            return "partial"

    with qtbot.waitSignal(worker.partial, timeout=60_000) as told:
        worker.start(work)
    worker.cancel()
    wait_idle()
    assert told.args == ["so far"] and worker.heard == [("succeeded", "partial")]


def test_a_task_stops_when_its_owner_is_deleted(wait_idle, qtbot):
    owner, started = QObject(), threading.Event()
    Worker(owner).start(endless(started))
    qtbot.waitUntil(started.is_set, timeout=60_000)
    owner.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    wait_idle()
    assert stop_all(0)


def test_stopping_does_not_hang_on_work_that_waits_for_the_ui_thread(worker, qtbot):
    started, go = threading.Event(), threading.Event()
    worker.start(lambda progress: (started.set(), go.wait(), on_ui_thread(lambda: None)))
    qtbot.waitUntil(started.is_set, timeout=60_000)
    assert not stop_all(0.01)
    go.set()
    assert stop_all(10)


def test_a_live_result_is_never_current_for_other_inputs(document, wait_idle):
    runs = []

    def doubled(study, progress):
        runs.append(study.design.alpha)
        if study.design.alpha > 1:
            raise InputError("Too high.")
        return 2 * study.design.alpha

    live = Live(document, doubled, lambda study: study.design, delay_ms=0)
    live.follow()
    wait_idle()
    document.set("title", "Not an input")
    assert live.current == 0.05 and not live.busy

    document.set("design.alpha", 2.0)
    assert live.current is None
    wait_idle()
    assert (live.value, live.stale, live.error.message) == (0.05, True, "Too high.")

    document.set("design.alpha", 0.025)
    assert live.current == 0.05 and live.error is None and runs == [0.025, 2.0]

    document.set_unreadable("field", "α")
    assert live.current is None
    document.set_unreadable("field", None)
    document.new()
    assert live.value is None
    wait_idle()
    assert live.current == 0.05

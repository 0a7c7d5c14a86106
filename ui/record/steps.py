"""What the user can do to the record. Each step that cannot be undone shows its outcome first, and asks."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from core.problems import Cancelled, InputError, Notice, Progress
from core.record.changes import plan_changes
from core.record.project import Plan, Project
from core.record.shown_entries import analysis_seen
from core.record.standing import plan_mark
from core.study.model import Study
from ui.document import Document
from ui.record.dialogs import Confirmation, VerificationSheet
from ui.record.log_view import LogView
from ui.widgets.dialogs import tell
from ui.widgets.waiting import wait_for

if TYPE_CHECKING:
    from core.record.looks import NextLook
    from core.record.verify import Verification

_LOCKING = (
    "Locking freezes the method, m, the events and the maximum information. From then on, a change is "
    "exploration until you amend the plan, with a reason. A lock cannot be undone."
)
_RECORDING = (
    "Recording freezes this look's data, selection and boundaries in the project. Later looks build on them, "
    "even if the data are cleaned afterwards. It cannot be undone."
)


class Steps:
    def __init__(self, document: Document, parent: QWidget) -> None:
        self._document, self._parent = document, parent

    def possible(self) -> dict[str, bool]:
        project, study = self._document.project, self._document.study
        plan = project.plan
        return {
            "lock": plan is None,
            "record": bool(plan) and not project.draft and len(project.looks) < max(len(study.looks), 1),
            "amend": plan is not None and bool(plan_changes(plan.study, study)) and not project.ended,
            "revert": project.draft is not None,
            "log": True,
            "verify": self._document.record.saved is not None,
        }

    def lock(self) -> None:
        document = self._document
        with self._or_tell("The plan was not locked."):
            plan, answer = self._next_plan()
            unsaved = document.record.saved is None and document.save_as_project is not None
            meaning = _LOCKING + " The lock is kept in a project file, which you name next." * unsaved
            meaning += " In a rehearsal it lasts until the window closes." * (
                document.save_as_project is None
            )
            if not Confirmation(self._parent, "Lock the plan", answer, meaning, _plan_notices(plan)).ask():
                return
            if unsaved and document.save_as_project and not document.save_as_project():
                return
            document.change_record("Locking the plan", _lock)
            document.status.emit("The plan is locked.")

    def amend(self) -> None:
        study = self._document.study
        with self._or_tell("The plan was not amended."):
            plan, answer = self._next_plan()
            meaning = f"Amendment {plan.number - 1} changes: {'; '.join(plan.changes) or 'nothing'}."
            meaning += " Recorded looks stay as they are." * bool(plan.after_looks)
            question = Confirmation(self._parent, "Amend the plan", answer, meaning, _plan_notices(plan))
            question.need_reason()
            if question.ask():
                reason = question.given_reason
                self._document.change_record("Amending the plan", lambda p, at: _amend(p, study, reason, at))
                self._document.status.emit(f"Amendment {plan.number - 1} is in force.")

    def record(self) -> None:
        document = self._document
        with self._or_tell("The look was not recorded."):
            project = self._project()
            look, answer = wait_for("Working out the look", lambda progress: _next_look(project, progress))
            document.log(analysis_seen(project, project.study, (), look.analysis))
            warnings = [notice for notice in look.analysis.notices if notice.prominent]
            verb = f"Record look {look.recorded.number}"
            if Confirmation(self._parent, verb, answer, _RECORDING, warnings).ask():
                document.change_record("Recording the look", lambda project, _: _record(project, look))
                document.status.emit(f"Look {look.recorded.number} is recorded.")

    def revert(self) -> None:
        self._document.record.settle()
        self._document.edit(self._document.project.study)

    def log(self) -> None:
        keeper = self._document.record
        keeper.finish_log()
        view = LogView(self._parent, keeper.project, keeper.saved is not None and not keeper.unwritten)
        view.exec()
        view.deleteLater()

    def verify(self) -> None:
        self._document.record.finish_log()
        if saved := self._document.record.saved:
            with self._or_tell("The project was not verified."):
                found = wait_for("Verifying the project", partial(_verify, saved.path))
                VerificationSheet(self._parent, *found).ask()

    def _project(self) -> Project:
        if unreadable := list(self._document.unreadable.values()):
            raise InputError(f"“{unreadable[0]}” cannot be read. Correct it first.")
        self._document.record.settle()
        return self._document.project

    def _next_plan(self) -> tuple[Plan, tuple[str, str]]:
        project, study = self._project(), self._document.study

        def work(progress: Progress) -> tuple[Plan, tuple[str, str]]:
            from core.record.plans import in_words, next_plan
            from core.report.design.sentences import design_headline

            plan = next_plan(project, study, progress)
            return plan, (design_headline(plan.design), f"{in_words(plan.design)}.")

        return wait_for("Solving the design", work)

    @contextmanager
    def _or_tell(self, headline: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            tell(self._parent, headline, error.message)
        except Cancelled:
            self._document.status.emit(headline)


def _plan_notices(plan: Plan) -> list[Notice]:
    notices = list(plan.design.notices)
    if plan.unguarded:
        message = f"Every later result will carry this mark. {plan_mark(plan).message}"
        notices.insert(0, Notice("will-be-marked", message, prominent=True))
    elif plan.after_unblinding:
        message = (
            "Unblinded results have been seen, and the log will say so. The decision rule has not changed."
        )
        notices.insert(0, Notice("after-unblinding", message))
    return notices


def _lock(project: Project, progress: Progress) -> Project:
    from core.record.plans import lock

    return lock(project, progress)


def _amend(project: Project, study: Study, reason: str, progress: Progress) -> Project:
    from core.record.plans import amend

    return amend(project, study, reason, progress)


def _next_look(project: Project, progress: Progress) -> tuple[NextLook, tuple[str, str]]:
    from core.record.looks import next_look
    from core.report.interim.sentences import analysis_answer, overrun_sentence

    look = next_look(project, progress)
    analysis = look.analysis
    if analysis.overruns:
        return look, (
            "Over-run: the decision stands.",
            overrun_sentence(analysis.design, analysis.overruns[-1]),
        )
    return look, analysis_answer(analysis)


def _record(project: Project, look: NextLook) -> Project:
    from core.record.looks import record

    return record(project, look)


def _verify(path: Path, progress: Progress) -> tuple[Verification, str]:
    from core.record.verify import LIMITS, verify_project

    return verify_project(path, progress), LIMITS

"""What the user can do to the record. Each step that cannot be undone shows its outcome first, and asks.

A step imports its numerical modules on a worker, so that the window starts, and stays drawn, without them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from core.problems import Cancelled, InputError, Progress
from core.record import life
from core.record.changes import plan_changes
from core.record.project import Project
from core.record.shown_entries import analysis_seen
from core.report.record import questions
from core.report.record.questions import Question
from core.study.model import Study
from ui.document import Document
from ui.record.dialogs import Confirmation, VerificationSheet
from ui.record.log_view import LogView
from ui.widgets.dialogs import tell
from ui.widgets.waiting import wait_for

if TYPE_CHECKING:
    from core.record.looks import NextLook
    from core.record.verify import Verification


class Steps:
    def __init__(self, document: Document, parent: QWidget) -> None:
        self._document, self._parent = document, parent

    def possible(self) -> dict[str, bool]:
        document = self._document
        project, study = document.project, document.study
        plan, count = project.plan, len(project.looks)
        amendable = plan is not None and bool(plan_changes(plan.study, study)) and not project.ended
        return {
            "lock": plan is None,
            "show": document.hidden_look is not None,
            "record": project.may_record and not project.draft and count < max(len(study.looks), 1),
            "amend": amendable or bool(project.analysed_departures(study)),
            "revert": project.draft is not None,
            "note": document.record.saved is not None or plan is not None,
            "withdraw": bool(count),
            "overrule": not life.bar_to_going_on(project),
            "stop": plan is not None and not project.ended,
            "log": True,
            "verify": document.record.saved is not None,
        }

    def lock(self) -> None:
        document = self._document
        with self._or_tell("The plan was not locked."):
            name_it, unsaved = document.save_as_project, document.record.saved is None
            where = "It is kept in a project file, which you name next." * unsaved
            where = where if name_it else "In a rehearsal it lasts until the window closes."
            question = wait_for(
                "Solving the design", partial(_about_plan, self._project(), document.study, where)
            )
            if self._ask(question) is None or (unsaved and name_it and not name_it()):
                return
            from core.record.plans import lock

            document.change_record("Locking the plan", lock)
            document.status.emit("The plan is locked.")

    def amend(self) -> None:
        document, study = self._document, self._document.study
        with self._or_tell("The plan was not amended."):
            question = wait_for("Solving the design", partial(_about_plan, self._project(), study, ""))
            if reason := self._ask(question):
                from core.record.plans import amend

                document.change_record("Amending the plan", lambda p, at: amend(p, study, reason, at))
                document.status.emit("The change is in force, and in the log.")

    def show(self) -> None:
        with self._or_tell("The look was not shown."):
            self._show()

    def record(self) -> None:
        document = self._document
        with self._or_tell("The look was not recorded."):
            if document.hidden_look == len(document.project.looks) + 1 and not self._show():
                return
            project = self._project()
            look, question = wait_for("Working out the look", partial(_about_look, project))
            document.log(analysis_seen(project, project.study, (), look.analysis))
            if (reason := self._ask(question)) is not None:
                from core.record.looks import record

                document.change_record("Recording the look", lambda p, _: record(p, look, reason))
                document.status.emit(f"Look {look.recorded.number} is recorded.")

    def note(self) -> None:
        self._enter(questions.note_question(), life.note)

    def withdraw(self) -> None:
        self._enter(questions.withdraw_question(self._document.project), life.withdraw)

    def overrule(self) -> None:
        self._enter(questions.overrule_question(self._document.project), life.overrule)

    def stop(self) -> None:
        self._enter(questions.stop_question(), life.stop)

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

    def _show(self) -> bool:
        """Whether the user, having seen the hidden look's events, wants its result."""
        project, study, number = self._project(), self._document.study, self._document.hidden_look
        if number is None:
            return True
        question = wait_for("Counting the events", partial(_about_showing, project, study, number))
        if agreed := self._ask(question) is not None:
            self._document.show_look()
        return agreed

    def _enter(self, question: Question, step: Callable[[Project, str], Project]) -> None:
        """A step that takes the user's words to the log."""
        with self._or_tell("The record was not changed."):
            if words := self._ask(question):
                self._document.change_record("Saving the log", lambda project, _: step(project, words))
                self._document.status.emit("That is in the log.")

    def _ask(self, question: Question) -> str | None:
        """What the user wrote, or None if they backed out."""
        box = Confirmation(self._parent, question)
        return box.given_reason if box.ask() else None

    def _project(self) -> Project:
        if unreadable := self._document.first_unreadable:
            raise InputError(f"“{unreadable}” cannot be read. Correct it first.")
        self._document.record.settle()
        return self._document.project

    @contextmanager
    def _or_tell(self, headline: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            tell(self._parent, headline, error.message)
        except Cancelled:
            self._document.status.emit(headline)


def _about_plan(project: Project, study: Study, where: str, progress: Progress) -> Question:
    from core.report.record_previews import amend_question, lock_question

    if project.plan:
        return amend_question(project, study, progress)
    return lock_question(project, study, where, progress)


def _about_showing(project: Project, study: Study, number: int, progress: Progress) -> Question:
    from core.report.record_previews import show_question

    return show_question(project, study, number, progress)


def _about_look(project: Project, progress: Progress) -> tuple[NextLook, Question]:
    from core.record.looks import next_look
    from core.report.record_previews import record_question

    look = next_look(project, progress, with_diagnostics=True)
    return look, record_question(look)


def _verify(path: Path, progress: Progress) -> tuple[Verification, str]:
    from core.record.verify import LIMITS, verify_project

    return verify_project(path, progress), LIMITS

"""The state of the record, with the steps that it allows: as a panel, a strip below the tabs, and a menu."""

from functools import partial

from PySide6.QtWidgets import QFrame, QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from core.record.changes import in_brief
from core.record.project import Project
from core.record.standing import MARK_SENTENCE
from core.report.record.words import state_sentence
from ui.document import Document
from ui.record.steps import Steps
from ui.widgets.message import Message
from ui.widgets.text import Label, button, restyle, row

_STEPS = {
    "lock": (
        "Lock plan…",
        "primary",
        "Freeze the method, the events, the boundaries' rules and what is analysed.",
    ),
    "show": ("Show look…", "primary", "See the next look's result. Its cutoff and “Final” are then fixed."),
    "record": ("Record look…", "primary", "Freeze the next look's data, selection and boundaries."),
    "amend": ("Amend…", "", "Put the change in force, with a reason."),
    "revert": ("Revert", "", "Go back to the plan in force, the recorded looks and what is analysed."),
    "note": ("Add note…", "", "Add a dated note to the log."),
    "withdraw": ("Withdraw last look…", "", "Set the last recorded look aside, with a reason."),
    "overrule": ("Committee goes on past the boundary…", "", "Record that the trial does not stop here."),
    "stop": ("Committee stops the trial…", "", "Record that the trial ends, whatever the boundaries say."),
    "log": ("Log", "link", "Who did what, and when."),
    "verify": ("Verify", "link", "Work out every recorded look again from the file, and check its hashes."),
}
# These are rare, so the panel keeps them in a menu.
_RARE = ("note", "withdraw", "overrule", "stop")


class _RecordFrame(QFrame):
    def __init__(self, document: Document, names: tuple[str, ...]) -> None:
        super().__init__()
        self.document, self.steps = document, Steps(document, self)
        self.buttons: dict[str, QPushButton] = {}
        for name in names:
            text, role, tip = _STEPS[name]
            self.buttons[name] = button(text, getattr(self.steps, name), role, tip)
        document.changed.connect(self.refresh)
        document.record_changed.connect(self.refresh)

    def refresh(self) -> None:
        possible = self.steps.possible()
        for name, one in self.buttons.items():
            one.setVisible(possible[name])


class RecordPanel(_RecordFrame):
    def __init__(self, document: Document) -> None:
        super().__init__(document, tuple(name for name in _STEPS if name not in _RARE))
        self.headline, self.detail, self.problem = Label(role="strong"), Message(), Label(role="error")
        *steps, log, verify = self.buttons.values()
        self.menu = QMenu(self)
        fill_menu(self.menu, document, self, _RARE)
        self.more = button(
            "More…", self._show_menu, "link", "Add a note, withdraw a look, or stop the trial."
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(10, 8, 8, 8)
        layout.setSpacing(5)
        for widget in (self.headline, self.detail, self.problem, row(*steps, None, self.more, log, verify)):
            layout.addWidget(widget)
        self.refresh()

    def refresh(self) -> None:
        super().refresh()
        project = self.document.project
        hidden, following = self.document.hidden_look, len(project.looks) + 1
        self.buttons["record"].setText(f"Record look {following}…")
        self.buttons["show"].setText(f"Show look {hidden}…")
        # One step at a time: see the next look, record it, and only then see the one after.
        self.buttons["record" if hidden == following else "show"].hide()
        self.more.setVisible(project.plan is not None)
        if project.draft:
            self.headline.say("Exploration: the record is unchanged.")
            self.detail.say(_explored(project))
        else:
            self.headline.say(state_sentence(project))
            advice = "" if project.plan else "Lock it before the first look, to keep a record of the trial."
            self.detail.say(MARK_SENTENCE if project.marks else advice)
        self.problem.say(self.document.record.problem)
        restyle(self, "tone", _tone(project))

    def _show_menu(self) -> None:
        self.menu.popup(self.more.mapToGlobal(self.more.rect().bottomLeft()))


class RecordStrip(_RecordFrame):
    """Says below the other tabs that the plan is locked, or that they show an exploration."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, ("amend", "revert", "log"))
        self.label, self._tab = Message(), "design"
        layout = QHBoxLayout(self)
        layout.setContentsMargins(14, 3, 10, 3)
        layout.addWidget(self.label, 1)
        layout.addWidget(row(*self.buttons.values()))
        self.refresh()

    def set_tab(self, name: str) -> None:
        self._tab = name
        self.refresh()

    def refresh(self) -> None:
        super().refresh()
        project, problem = self.document.project, self.document.record.problem
        if project.draft:
            words = f"Exploration, not the plan of record. {_explored(project)}"
        else:
            until = "" if project.ended else " until you amend it"
            words = f"{state_sentence(project)} A change to the plan is exploration{until}."
        self.label.setText(" ".join(filter(None, [problem, MARK_SENTENCE * bool(project.marks), words])))
        restyle(self, "tone", "bad" if problem else _tone(project))
        self.setVisible(bool(project.plan or problem) and self._tab != "interim")  # which has the panel


def fill_menu(
    menu: QMenu, document: Document, parent: QWidget, names: tuple[str, ...] = tuple(_STEPS)
) -> None:
    steps = Steps(document, parent)
    actions = {name: menu.addAction(_STEPS[name][0]) for name in names}
    for name, action in actions.items():
        action.triggered.connect(partial(lambda step, *_: step(), getattr(steps, name)))
    for name in {"note", "log"} & set(names[1:]):
        menu.insertSeparator(actions[name])

    def enable() -> None:
        possible = steps.possible()
        for name, action in actions.items():
            action.setEnabled(possible[name])

    menu.aboutToShow.connect(enable)


def _explored(project: Project) -> str:
    return f"Changed: {in_brief(project.departures(project.draft or project.study), 2)}."


def _tone(project: Project) -> str:
    return "warning" if project.draft or project.notices else "neutral" if project.plan else "quiet"

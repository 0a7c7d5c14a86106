import pytest
from PySide6.QtCore import QLocale, QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from core.problems import InputError
from ui.forms.form import Form


@pytest.fixture
def form(document, qtbot):
    made = Form(document)
    made.number("design.alpha", "α")
    made.numbers("design.alpha_spending.cumulative", "Shares", optional=True)
    made.choice("design.futility", "Futility", {"binding": "Binding", "none": "None"})
    qtbot.addWidget(made)
    made.show()
    return made


@pytest.mark.parametrize("locale", ["de_DE", "en_US"])
def test_typing_edits_the_study_and_the_text_stays(form, document, qtbot, locale):
    field = form["design.alpha"]
    field.setLocale(QLocale(locale))
    field.selectAll()
    qtbot.keyClicks(field, "0,050")
    document.set("title", "Another edit")
    assert document.study.design.alpha == 0.05 and field.text() == "0,050"
    document.set("design.alpha", 0.01)
    assert field.text() == "0.01"


def test_unreadable_text_is_kept_and_holds_results_back_until_another_study_opens(form, document):
    form["design.alpha"].setText("0.o5")
    document.set("title", "Another edit")
    assert form["design.alpha"].text() == "0.o5" and document.study.design.alpha == 0.025
    assert "not a number" in form.message("design.alpha") and list(document.unreadable.values()) == ["α"]
    document.new()
    assert form["design.alpha"].text() == "0.025" and not document.unreadable


def test_a_hidden_field_cannot_stay_unreadable(form, document):
    form["design.alpha"].setText("x")
    form.set_visible("design.alpha", False)
    assert not document.unreadable


def test_an_error_stands_beside_its_own_field(form):
    assert form.show_error(InputError("Wrong shares.", "design.alpha_spending"))
    assert form.message("design.alpha_spending.cumulative") == "Wrong shares."
    assert form.message("design.alpha") == ""
    assert not form.show_error(InputError("Elsewhere.", "scenario.hazard"))
    assert form.message("design.alpha_spending.cumulative") == ""


def test_the_wheel_changes_nothing(form, document):
    for key in ("design.futility", "design.alpha"):
        form[key].setFocus()
        buttons, keys = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
        wheel = QWheelEvent(
            QPointF(5, 5),
            QPointF(),
            QPoint(),
            QPoint(0, -120),
            buttons,
            keys,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(form[key], wheel)
    assert not document.modified


def test_a_value_outside_the_choices_is_shown_as_it_is(form, document):
    document.set("design.futility", "non-binding")
    assert form["design.futility"].currentText() == "non-binding"

"""The way of the Tab key through a pane."""

from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QWidget

from ui.forms.fields import ChoiceField


def follow_layout(widget: QWidget) -> None:
    """Make the Tab key go through a pane from top to bottom, whatever order its fields were made in."""

    def walk(parent: QWidget) -> list[QWidget]:
        layout = parent.layout()
        if layout is None or isinstance(parent, ChoiceField):
            return [parent] if parent.focusPolicy() & Qt.FocusPolicy.TabFocus else []
        places = list(range(layout.count()))
        if isinstance(layout, QGridLayout):
            places.sort(key=layout.getItemPosition)  # type: ignore[arg-type]
        items = map(layout.itemAt, places)
        return [each for item in items if item and (child := item.widget()) for each in walk(child)]

    for first, second in pairwise(walk(widget)):
        QWidget.setTabOrder(first, second)

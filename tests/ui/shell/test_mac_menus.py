from PySide6.QtWidgets import QApplication, QLineEdit, QMainWindow, QMenu

from ui.shell.mac_menus import add_mac_menus


def test_the_edit_menu_acts_on_the_field_in_focus(qtbot):
    window, field = QMainWindow(), QLineEdit("0,25")
    qtbot.addWidget(window)
    window.setCentralWidget(field)
    for title in ("File", "View", "Help"):
        window.menuBar().addMenu(title)
    add_mac_menus(window)
    assert [menu.text() for menu in window.menuBar().actions()] == ["File", "Edit", "View", "Window", "Help"]
    window.show()
    window.activateWindow()
    field.setFocus()
    qtbot.waitUntil(field.hasFocus)
    actions = {action.text(): action for menu in window.findChildren(QMenu) for action in menu.actions()}
    for name in ("Select All", "Cut"):
        actions[name].trigger()
    assert (field.text(), QApplication.clipboard().text()) == ("", "0,25")
    actions["Undo"].trigger()
    assert field.text() == "0,25"
    actions["Close"].trigger()
    assert not window.isVisible()

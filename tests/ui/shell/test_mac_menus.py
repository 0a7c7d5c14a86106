from PySide6.QtWidgets import QMainWindow, QMenu

from ui.shell.mac_menus import add_mac_menus


def test_the_window_menu_comes_before_help_and_closes_the_window(qtbot):
    window = QMainWindow()
    qtbot.addWidget(window)
    for title in ("File", "View", "Help"):
        window.menuBar().addMenu(title)
    add_mac_menus(window)
    assert [menu.text() for menu in window.menuBar().actions()] == ["File", "View", "Window", "Help"]
    window.show()
    actions = {action.text(): action for menu in window.findChildren(QMenu) for action in menu.actions()}
    actions["Close"].trigger()
    assert not window.isVisible()

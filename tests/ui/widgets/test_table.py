from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QGuiApplication

from ui.widgets.table import Table, spreadsheet_text


def test_copying_keeps_numbers_numbers_and_text_text(qtbot):
    table = Table()
    qtbot.addWidget(table)
    table.set_rows(["=Name", "Z"], [["=1+1", "−1.20"], ["-ve", -2.5], ["two\twords", None]])
    qtbot.keyClick(table, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QGuiApplication.clipboard().text() == "'=Name\tZ\n'=1+1\t-1.20\n'-ve\t-2.5\n\"two\twords\"\t\n"
    table.selectRow(1)
    table.copy()
    assert QGuiApplication.clipboard().text() == "'-ve\t-2.5\n"


def test_copied_numbers_take_the_users_decimal_mark():
    usual = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    try:
        assert spreadsheet_text([["v1.2", "−2.118", 0.5]]) == "v1.2\t-2,118\t0,5\n"
    finally:
        QLocale.setDefault(usual)


def test_a_big_table_reads_only_a_few_rows(qtbot):
    read = set()

    class Rows:
        def __len__(self):
            return 1_000_000

        def __getitem__(self, index):
            read.add(index)
            return index, "text"

    table = Table()
    qtbot.addWidget(table)
    table.set_rows(["Row", "Value"], Rows())
    table.grab()
    assert table.model().rowCount() == 1_000_000 and len(read) < 100


def test_a_long_name_leaves_the_numbers_in_sight(qtbot):
    table = Table()
    qtbot.addWidget(table)
    table.resize(400, 100)
    table.set_rows(["Population", "Z"], [["A long name " * 8, "1.80"]])
    assert table.columnWidth(0) + table.columnWidth(1) <= 400

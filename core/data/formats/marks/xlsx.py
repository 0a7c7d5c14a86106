"""The marks of an xlsx or xlsm sheet (ECMA-376)."""

import posixpath
import re
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from core.data.cells import UNCALCULATED, is_spreadsheet_error
from core.data.formats.marks.sheet import BUILT_IN_FORMATS, OTHER_ERROR, Marks, percent_factor

_TRUE = ("1", "true")
_FORMULA_OR_ERROR = re.compile(rb"""<(?:\w+:)?f[ >/]|t=["']e["']""")


def xlsx_marks(archive: ZipFile, sheet: str) -> Marks:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    marks = Marks(
        from_1904=any(each.get("date1904") in _TRUE for each in book.iterfind("{*}workbookPr")),
        unopened=any(each.get("fullCalcOnLoad") in _TRUE for each in book.iterfind("{*}calcPr")),
    )
    entry = next(entry for entry in book.iterfind(".//{*}sheet") if entry.get("name") == sheet)
    link = next(value for name, value in entry.items() if name.endswith("}id"))
    content, percents = linked_part(archive, "xl/_rels/workbook.xml.rels", link), _percent_styles(archive)
    # Walking a sheet in Python takes longer than the library's whole reading, and most need no walk.
    if percents or _FORMULA_OR_ERROR.search(content):
        _Walk(marks, percents).through(content)
    return marks


def linked_part(archive: ZipFile, links: str, link: str) -> bytes:
    targets = {each.get("Id"): each.attrib["Target"] for each in ElementTree.fromstring(archive.read(links))}
    return archive.read(posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/"))


def _percent_styles(archive: ZipFile) -> dict[str, float]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    own = {
        int(each.attrib["numFmtId"]): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    formats = BUILT_IN_FORMATS | own
    used = (formats.get(int(each.get("numFmtId", 0)), "") for each in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(style): factor for style, factor in enumerate(map(percent_factor, used)) if factor}


class _Walk:
    """A cell that states no place follows the one before it."""

    def __init__(self, marks: Marks, percents: dict[str, float]) -> None:
        self._marks, self._percents = marks, percents
        self._row = self._column = -1
        self._attributes: dict[str, str] = {}
        self._is_formula = False
        self._result: list[str] | None = None
        self._parser = expat.ParserCreate()

    def through(self, content: bytes) -> None:
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.Parse(content, True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if tag == "c":
            self._attributes, self._is_formula, self._result = attributes, False, None
            self._column = _column_of(attributes["r"]) if "r" in attributes else self._column + 1
        elif tag in ("v", "is"):
            self._result = []
            self._parser.CharacterDataHandler = self._result.append
        elif tag == "f":
            self._is_formula = True
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1

    def _end(self, name: str) -> None:
        self._parser.CharacterDataHandler = None
        if name.rpartition(":")[2] != "c":
            return
        marks, place, kind = self._marks, (self._row, self._column), self._attributes.get("t")
        result = "".join(self._result or ())
        if kind == "e" and result:
            marks.texts[place] = result if is_spreadsheet_error(result) else OTHER_ERROR
        elif self._is_formula and not result and (kind not in ("str", "inlineStr") or marks.unopened):
            marks.texts[place] = UNCALCULATED
        elif self._is_formula and result:
            marks.formulas.append(place)
        if factor := self._percents.get(self._attributes.get("s", "0")):
            marks.percents[place] = factor


def _column_of(reference: str) -> int:
    number = 0
    for letter in reference.rstrip("0123456789").upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1

"""Each study key, warning code, command and flag stands in the manual, and only once."""

import re

from tests.docs import source
from tests.docs.manual import ROWS, faults


def test_every_study_key_is_defined_once():
    keys = set(source.study_keys())
    tables = {key for key in keys if "." not in key and any(each.startswith(f"{key}.") for each in keys)}
    defined, texts = [], {}
    for row in (row for row in ROWS if row.header == "Key" and row.page in ("study-file.md", "data.md")):
        for table in re.findall(r"\[+(\w+)\]", row.heading) or [""]:
            for name in row.names:
                key = f"{table}.{name.removesuffix('.NAME')}".lstrip(".")
                defined.append((key, row.page))
                texts[key] = " ".join(row.cells)
    inline = {key for key in keys if key.count(".") > 1}
    assert faults(keys - tables - inline | {"format"}, defined) == []
    assert not [key for key in inline if key.rpartition(".")[2] not in texts[key.rpartition(".")[0]]]


def test_every_warning_code_is_defined_once():
    defined = [(name, row.page) for row in ROWS if row.header == "Code" for name in row.names]
    assert faults(source.warning_codes(), defined) == []


def test_every_command_is_listed_once():
    rows = [row for row in ROWS if row.header == "Command" and row.page == "commands.md"]
    listed = [(row.names[0].split()[0], row.page) for row in rows]
    assert faults({"jointenrich", *source.flags()}, listed) == []


def test_every_flag_is_defined_once_for_its_command():
    flags = source.flags()
    rows = [row for row in ROWS if row.header == "Option"]
    defined = []
    for row in rows:
        for flag in (name.split()[0] for name in row.names):
            shared = [command for command in flags if flag in flags[command]]
            commands = shared if "Shared" in row.heading else re.findall(r"`(\w+)`", row.heading)
            defined += [(f"{command} {flag}", row.page) for command in commands]
    assert faults({f"{command} {flag}" for command in flags for flag in flags[command]}, defined) == []

"""The names that the program offers, read from the program itself."""

import argparse
import ast
import dataclasses
import importlib
import typing
from functools import cache

from app.main import COMMANDS
from core.study.model import Study
from tests.docs.manual import ROOT


@cache
def modules():
    paths = (path for package in ("app", "core", "ui") for path in (ROOT / package).rglob("*.py"))
    return {path: ast.parse(path.read_text("utf-8")) for path in paths}


def study_keys(section=Study, table=""):
    """Every key as a dotted name, with the keys of inline tables too."""
    for name, hint in typing.get_type_hints(section).items():
        if typing.get_origin(hint) is not typing.ClassVar:
            yield table + name
            for inner in _sections_in(hint):
                yield from study_keys(inner, f"{table}{name}.")


def _sections_in(hint):
    if dataclasses.is_dataclass(hint):
        return [hint]
    return [section for part in typing.get_args(hint) for section in _sections_in(part)]


def flags_of(command):
    parser = argparse.ArgumentParser(add_help=False)
    importlib.import_module(f"app.commands.{command}").add_arguments(parser)
    shown = (action for action in parser._actions if action.help != argparse.SUPPRESS)
    return {flag for action in shown for flag in action.option_strings}


def flags():
    return {command: flags_of(command) for command in COMMANDS}


def warning_codes():
    """The text that reaches a parameter called `code`, of any function or class, other than for an error."""
    nodes = {path: list(ast.walk(tree)) for path, tree in modules().items()}
    takers = {
        (path, node.name): names.index("code")
        for path, module in nodes.items()
        for node in module
        if "code" in (names := _inputs(node)) and "code: str" in ast.unparse(node)
    }
    codes = set()
    for path, module in nodes.items():
        positions = _reachable(takers, path, module)
        for call in (node for node in module if isinstance(node, ast.Call)):
            name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
            if name in positions and not _is_error(name, call):
                by_name = [keyword.value for keyword in call.keywords if keyword.arg == "code"]
                for value in by_name or call.args[positions[name] :][:1]:
                    codes |= _texts(value, module, f"{path}:{call.lineno}")
    return codes


def _reachable(takers, path, module):
    """Those of the module's own package, and of the modules that it imports from."""
    imported = {node.module for node in module if isinstance(node, ast.ImportFrom)}
    return {
        name: position
        for (home, name), position in takers.items()
        if path.is_relative_to(home.parent)
        or ".".join(home.relative_to(ROOT).with_suffix("").parts) in imported
    }


def _inputs(node):
    if isinstance(node, ast.FunctionDef):
        return [each.arg for each in node.args.args if each.arg != "self"]
    if isinstance(node, ast.ClassDef):
        return [line.target.id for line in node.body if isinstance(line, ast.AnnAssign)]
    return []


def _is_error(name, call):
    return name == "refuse" or any(getattr(argument, "value", None) == "error" for argument in call.args)


def _texts(value, module, where):
    match value:
        case ast.Constant(value=str(text)):
            return {text}
        case ast.IfExp(body=one, orelse=other):
            return _texts(one, module, where) | _texts(other, module, where)
        case ast.Attribute(attr="code"):  # another notice's, passed on
            return set()
        case ast.Name(id=name):
            given = _values_of(name, module)
            if given or any(name in _inputs(node) for node in module):
                return {text for each in given for text in _texts(each, module, where)}
    raise AssertionError(f"{where}: write the warning's code as plain text, so that it can be found.")


def _values_of(name, module):
    """What the module's assignments, and its loops over written-out tuples, give to a name."""
    pairs = [(node.targets[0], node.value) for node in module if isinstance(node, ast.Assign)]
    for loop in (node for node in module if isinstance(node, ast.For)):
        named = [value for target, value in pairs if ast.unparse(target) == ast.unparse(loop.iter)]
        pairs += [(loop.target, item) for each in named or [loop.iter] for item in getattr(each, "elts", ())]
    for target, value in pairs:
        if isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
            pairs += zip(target.elts, value.elts, strict=False)
    return [value for target, value in pairs if getattr(target, "id", None) == name]

"""What the packages are made from. .ci/run builds one and runs it."""

import ast
import importlib
import os
import plistlib
import re
import shlex
import shutil
import struct
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from app.main import COMMANDS
from core.record.archive import SUFFIX
from core.study.methods import TRAITS

ROOT = Path(__file__).resolve().parents[2]
SOURCES = [file for package in ("app", "core", "ui") for file in sorted((ROOT / package).rglob("*.py"))]
NEEDS = [
    *map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"])
]


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    return importlib.import_module


def nodes():
    return ((file, node) for file in SOURCES for node in ast.walk(ast.parse(file.read_bytes())))


def imported():
    for _, node in nodes():
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


def test_the_dependencies_are_what_the_code_imports():
    outside = {name.partition(".")[0] for name in imported()} - {
        "app",
        "core",
        "jointenrich",
        "resources",
        "ui",
    }
    owners = metadata.packages_distributions()
    used = {canonicalize_name(owner) for name in outside - sys.stdlib_module_names for owner in owners[name]}
    brought_by_others = {"llvmlite", "shiboken6"}
    assert used - brought_by_others == {canonicalize_name(need.name) for need in NEEDS}


def test_the_bundle_leaves_out_nothing_that_the_code_imports(script):
    contents, names = script("contents"), set(imported())
    assert not [name for name in names for out in contents.LEFT_OUT if f"{name}.".startswith(f"{out}.")]
    assert all(contents.is_wanted(name.replace(".", "/")) for name in names)
    by_name = {traits.estimator.partition(":")[0] for traits in TRAITS.values()}
    assert {"app.commands.selfcheck", "jointenrich", *by_name} <= set(contents.own_modules())


def test_the_licences_cover_what_lifelines_brings_and_the_bundle_keeps(script):
    names = {canonicalize_name(library.name) for library in script("licences").libraries()}
    assert {"lifelines", "pandas", "formulaic", "autograd", "filelock"} <= names and "matplotlib" not in names


def test_both_ci_systems_run_the_same_linters():
    for file in (".ci/run", ".github/workflows/packages.yml"):
        assert "bash .ci/lint" in (ROOT / file).read_text("utf-8")


def test_every_command_is_tried_in_the_bundle(script):
    trial = script("try_bundle")
    tried = {command.split()[0] for command in (*trial.FOR_EACH_EXAMPLE, *trial.ONCE)}
    assert tried | {"selfcheck"} == set(COMMANDS)


def mach_o(path, cpu, major, minor):
    """A library with nothing but the stamp of the oldest macOS that it runs on."""
    stamp = struct.pack("<6I", 0x32, 24, 1, major << 16 | minor << 8, 26 << 16, 0)
    path.write_bytes(struct.pack("<8I", 0xFEEDFACF, cpu, 0, 6, 1, len(stamp), 0, 0) + stamp)
    return path


def test_the_oldest_macos_is_that_of_the_most_demanding_binary(script, tmp_path):
    oldest_macos, arm, intel = script("macos_version").oldest_macos, 0x0100000C, 0x01000007
    old, newer = mach_o(tmp_path / "old", arm, 11, 0), mach_o(tmp_path / "newer", arm, 12, 3)
    assert oldest_macos([old, newer, mach_o(tmp_path / "other", intel, 15, 0)], "arm64") == "12.3"
    with pytest.raises(SystemExit, match=r"QtCore \(14\.4\)"):
        oldest_macos([old, mach_o(tmp_path / "QtCore", arm, 14, 4)], "arm64")
    promised = ".".join(map(str, script("identity").OLDEST_MACOS))
    assert f"macOS {promised} or later" in (ROOT / "docs" / "install.md").read_text("utf-8")


def test_the_signing_command_is_run_on_each_file(script, tmp_path, monkeypatch):
    (tool := tmp_path / "a signer.py").write_text("import sys; open(sys.argv[2], 'w').write(sys.argv[1])")
    monkeypatch.setenv("WINDOWS_SIGN_COMMAND", f'"{sys.executable}" "{tool}" C:\\keys {{file}}')
    files = [tmp_path / "one é.exe", tmp_path / "two & three.exe"]
    script("build").sign_for_windows(*files)
    assert [file.read_text() for file in files] == ["C:\\keys"] * 2


@pytest.mark.parametrize("rest", ["secret", "-c exit(3) secret {file}"])
def test_a_signing_command_that_fails_stops_the_build_and_is_not_shown(script, tmp_path, monkeypatch, rest):
    monkeypatch.setenv("WINDOWS_SIGN_COMMAND", f'"{sys.executable}" {rest}')
    with pytest.raises(SystemExit) as stopped:
        script("build").sign_for_windows(tmp_path / "one.exe")
    assert "secret" not in str(stopped.value)


@pytest.mark.parametrize(
    ("system", "machine"),
    [("win32", "AMD64"), ("darwin", "arm64"), ("darwin", "x86_64"), ("linux", "x86_64")],
)
def test_each_system_has_one_pin_for_each_dependency(system, machine):
    def here(requirements):
        setting = {"sys_platform": system, "platform_machine": machine}
        return [each for each in requirements if not each.marker or each.marker.evaluate(setting)]

    lines = (ROOT / "packaging" / "requirements.txt").read_text("utf-8").splitlines()
    pins = here(Requirement(line) for line in lines if not line.startswith("#"))
    for need in here(NEEDS):
        (pin,) = (pin for pin in pins if pin.name == canonicalize_name(need.name))
        assert str(pin.specifier).removeprefix("==") in need.specifier


@pytest.mark.parametrize(
    ("path", "wanted"),
    [
        (r"PySide6\plugins\platforms\qwindows.dll", True),
        (r"PySide6\plugins\platforms\qoffscreen.dll", True),
        (r"PySide6\Qt6Widgets.dll", True),
        (r"PySide6\Qt6VirtualKeyboard.dll", False),
        (r"PySide6\plugins\platforminputcontexts\qtvirtualkeyboardplugin.dll", False),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6/Qt/lib/QtSvg.framework/Versions/A/QtSvg", True),
        ("PySide6/Qt/lib/QtQuick.framework/Versions/A/QtQuick", False),
        ("libQt6WaylandCompositor.so.6", False),
        ("numpy/_core/tests/data/a.csv", False),
    ],
)
def test_what_is_kept_on_each_system(script, path, wanted):
    assert script("contents").is_wanted(path) == wanted


def test_text_files_always_name_their_encoding():
    """Windows would otherwise take its own code page."""
    for file, node in nodes():
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") in ("read_text", "write_text"):
            given = len(node.args) - (node.func.attr == "write_text")
            assert given or "encoding" in {word.arg for word in node.keywords}, f"{file}:{node.lineno}"


def test_every_system_associates_the_project_file(script):
    plist = plistlib.loads(plistlib.dumps(script("identity").INFO_PLIST))
    assert plist["UTExportedTypeDeclarations"][0]["UTTypeTagSpecification"]["public.filename-extension"] == [
        SUFFIX[1:]
    ]
    assert f'\\{SUFFIX}"' in (ROOT / "packaging/windows/installer.nsi").read_text("utf-8")
    assert f'"*{SUFFIX}"' in (ROOT / "packaging/linux/jointenrich-mime.xml").read_text("utf-8")


def test_the_icons_can_be_read_back(script, tmp_path, qapp):
    from PySide6.QtGui import QImageReader

    script("icons").write_icons(tmp_path)
    for name in ("jointenrich.ico", "jointenrich.icns"):
        reader = QImageReader(str(tmp_path / name))
        assert reader.imageCount() == 6 and not reader.read().isNull()


@pytest.mark.skipif(sys.platform != "linux", reason="a desktop entry is for Linux")
def test_the_menu_entry_finds_the_program_in_an_awkward_folder(tmp_path):
    folder = shutil.copytree(ROOT / "packaging" / "linux", tmp_path / 'Études "A" & 100%')
    (folder / "jointenrich.svg").touch()
    environment = os.environ | {"XDG_DATA_HOME": str(tmp_path / "data")}
    subprocess.run([folder / "add-to-menu"], env=environment, check=True)
    entry = tmp_path / "data/applications/jointenrich.desktop"
    command = re.search("^Exec=(.*)", entry.read_text("utf-8"), re.MULTILINE)[1]
    assert shlex.split(command.replace("\\\\", "\\").replace("%%", "%")) == [
        str(folder / "jointenrich-gui"),
        "%f",
    ]
    subprocess.run([folder / "add-to-menu", "--remove"], env=environment, check=True)
    assert not entry.exists()

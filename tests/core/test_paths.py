"""Windows's rules for names, with Z: mapped to a network folder as its `realpath` reports one."""

import ntpath
from pathlib import Path
from types import SimpleNamespace

import pytest

from core import paths

SHARE = r"\\server\trials"


@pytest.fixture
def windows(monkeypatch):
    def realpath(name):
        name = ntpath.abspath(name)
        return ntpath.normpath(SHARE + name[2:]) if name[:2].upper() == "Z:" else name

    monkeypatch.setattr(paths, "names", SimpleNamespace(**vars(ntpath) | {"realpath": realpath}))


@pytest.mark.parametrize("name", [r"Z:\a\study.toml", "Z:\\", r"C:\a\study.toml", SHARE + r"\a\study.toml"])
def test_a_full_path_keeps_the_drive_that_the_user_named(windows, name):
    assert str(paths.full_path(name)) == name


@pytest.mark.parametrize("folder", [r"Z:\a", SHARE + r"\a"])
@pytest.mark.parametrize("name", [r"Z:\a\data\adsl.csv", SHARE + r"\a\data\adsl.csv"])
def test_a_name_on_a_mapped_drive_is_stored_relative(windows, name, folder):
    assert paths.relative_name(name, Path(folder)) == "data/adsl.csv"


def test_a_name_on_another_drive_is_stored_whole(windows):
    assert paths.relative_name(r"D:\data\adsl.csv", Path(r"Z:\a")) == "D:/data/adsl.csv"


def test_a_full_path_is_resolved_as_usual_on_this_system(tmp_path, monkeypatch):
    (tmp_path / "a").mkdir()
    monkeypatch.chdir(tmp_path)
    assert paths.full_path("a/../study.toml") == tmp_path.resolve() / "study.toml"

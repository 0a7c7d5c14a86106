import importlib
import os
import re
import sys
import time
from pathlib import Path

import pytest

import core
from core import compiled


def test_a_kernels_stamp_follows_what_it_imports(tmp_path, monkeypatch):
    (folder := tmp_path / "core").mkdir()
    (folder / "outer.py").write_text("from core.compiled import kernel\nfrom core.inner import f\n")
    (folder / "inner.py").write_text("from core.compiled import kernel\nfrom core.constants import N\n")
    stamps = set()
    with monkeypatch.context() as patch:
        patch.setattr(compiled, "_ROOT", tmp_path)
        for value in (1, 2):
            (folder / "constants.py").write_text(f"N = {value}\n")
            compiled.source_stamp.cache_clear()
            stamps.add(compiled.source_stamp("core.outer"))
    compiled.source_stamp.cache_clear()
    assert len(stamps) == 2


@pytest.mark.parametrize("name", core.__all__)
def test_every_offered_name_loads(name):
    assert getattr(core, name).__name__ == name


KERNEL = """
from core.compiled import kernel

@kernel
def halve(x):
    return x / 2
"""


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Makes the same kernel anew, as a new process would, with an empty cache at first."""
    (tmp_path / "halving.py").write_text(KERNEL)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(compiled, "_writable_folder", lambda: tmp_path / "kernels é")

    def make():
        sys.modules.pop("halving", None)
        return importlib.import_module("halving").halve

    return make


def test_each_form_of_a_kernel_compiles_once(fresh_kernel):
    assert (fresh_kernel()(3.0), fresh_kernel()(5)) == (1.5, 2.5)
    halve = fresh_kernel()
    assert (halve(7), halve(1.0)) == (3.5, 0.5)
    assert len(halve.stats.cache_hits) == 2 and not halve.stats.cache_misses


def test_damaged_machine_code_is_never_run(fresh_kernel, tmp_path):
    fresh_kernel()(3.0)
    (file,) = tmp_path.rglob("*.kernel")
    content = bytearray(file.read_bytes())
    content[len(content) // 3] ^= 1
    file.write_bytes(content)
    halve = fresh_kernel()
    assert halve(3.0) == 1.5 and not halve.stats.cache_hits


def test_only_long_unused_machine_code_is_pruned(tmp_path):
    for name, days in (("a" * 16, 200), ("b" * 16, 10), ("not ours", 200)):
        (tmp_path / name).mkdir()
        os.utime(tmp_path / name, (time.time() - days * 86_400,) * 2)
    compiled.prune(tmp_path)
    assert {folder.name for folder in tmp_path.iterdir()} == {"b" * 16, "not ours"}


def test_a_cache_that_cannot_be_written_gives_way_to_a_temporary_one(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("JOINTENRICH_CACHE", str(tmp_path / "file"))
    folder = compiled._writable_folder.__wrapped__()
    assert folder.is_dir() and not folder.is_relative_to(tmp_path)


def test_a_bundles_stamp_follows_the_digest_of_its_source(tmp_path, monkeypatch):
    monkeypatch.setattr(compiled, "_ROOT", tmp_path)
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    stamps = set()
    for digest in ("old", "new"):
        (tmp_path / "source-digest.txt").write_text(digest)
        stamps.add(compiled.source_stamp.__wrapped__("core.design.normal"))
    assert len(stamps) == 2


def test_kernels_import_only_in_the_form_that_the_stamp_follows():
    root = Path(core.__file__).parents[1]
    for file in root.glob("core/**/*.py"):
        source = file.read_text(encoding="utf-8")
        if re.search("^@kernel", source, re.MULTILINE):
            assert not re.search(r"^(import core|from \.)", source, re.MULTILINE), file
            for module in re.findall(r"^from (core[\w.]*) import", source, re.MULTILINE):
                assert (root / f"{module.replace('.', '/')}.py").is_file(), f"{file} imports from {module}"

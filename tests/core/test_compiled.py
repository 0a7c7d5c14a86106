import importlib
import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import core
from core.machine_code import folders, processors, stamps
from core.machine_code.activity import LOG_VARIABLE, compiling
from core.machine_code.shelf import SUFFIX


def test_a_kernels_stamp_follows_what_it_imports(tmp_path, monkeypatch):
    (folder := tmp_path / "core").mkdir()
    (folder / "outer.py").write_text("from core.compiled import kernel\nfrom core.inner import f\n")
    (folder / "inner.py").write_text("from core.compiled import kernel\nfrom core.constants import N\n")
    found = set()
    with monkeypatch.context() as patch:
        patch.setattr(stamps, "ROOT", tmp_path)
        for value in (1, 2):
            (folder / "constants.py").write_text(f"N = {value}\n")
            stamps.source_stamp.cache_clear()
            found.add(stamps.source_stamp("core.outer"))
    stamps.source_stamp.cache_clear()
    assert len(found) == 2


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
    monkeypatch.setattr(folders, "writable_folder", lambda: tmp_path / "kernels é")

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
    (file,) = tmp_path.rglob(f"*{SUFFIX}")
    content = bytearray(file.read_bytes())
    content[len(content) // 3] ^= 1
    file.write_bytes(content)
    halve = fresh_kernel()
    assert halve(3.0) == 1.5 and not halve.stats.cache_hits


def test_only_long_unused_machine_code_is_pruned(tmp_path):
    for name, days in (("a" * 16, 200), ("b" * 16, 10), ("not ours", 200)):
        (tmp_path / name).mkdir()
        os.utime(tmp_path / name, (time.time() - days * 86_400,) * 2)
    folders.prune(tmp_path)
    assert {folder.name for folder in tmp_path.iterdir()} == {"b" * 16, "not ours"}


def test_a_cache_that_cannot_be_written_gives_way_to_a_temporary_one(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("JOINTENRICH_CACHE", str(tmp_path / "file"))
    folder = folders.writable_folder.__wrapped__()
    assert folder.is_dir() and not folder.is_relative_to(tmp_path)


def test_a_bundle_has_the_stamps_of_its_source(tmp_path, monkeypatch):
    (tmp_path / stamps.STAMPS_FILE).write_text(json.dumps(stamps.stamps_to_store()))
    # The second has no decorator, but another module makes a kernel of its function.
    modules = ("core.design.normal", "core.study.populations")
    from_source = [*map(stamps.source_stamp, modules), stamps.kernel_modules()]
    monkeypatch.setattr(stamps, "ROOT", tmp_path)
    monkeypatch.setattr(stamps, "_stored", stamps._stored.__wrapped__)
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert [*map(stamps.source_stamp.__wrapped__, modules), stamps.kernel_modules()] == from_source


@pytest.fixture(scope="module")
def baseline_code(tmp_path_factory):
    """Compiled as a build does it: by another process, in another folder, for the baseline."""
    folder = tmp_path_factory.mktemp("build")
    (folder / "halving.py").write_text(KERNEL)
    own = {"JOINTENRICH_CACHE": str(folder), "PYTHONPATH": str(stamps.ROOT)}
    environment = os.environ | own | processors.baseline_environment()
    command = [sys.executable, "-c", "import halving; halving.halve(3.0)"]
    subprocess.run(command, cwd=folder, env=environment, check=True)
    return folder / folders.KERNELS


@pytest.fixture
def shipped(baseline_code, tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "SHIPPED", shutil.copytree(baseline_code, tmp_path / "moved θ"))
    return folders.SHIPPED


def test_shipped_code_is_used_where_it_lies(fresh_kernel, shipped, tmp_path, monkeypatch):
    monkeypatch.setattr(processors, "meets_baseline", lambda: True)
    before = {path: path.stat().st_mtime_ns for path in shipped.rglob("*")}
    halve = fresh_kernel()
    assert halve(3.0) == 1.5 and not halve.stats.cache_misses
    assert not (tmp_path / "kernels é").exists()
    assert halve(5) == 2.5 and len(list((tmp_path / "kernels é").rglob(f"*{SUFFIX}"))) == 1
    assert {path: path.stat().st_mtime_ns for path in shipped.rglob("*")} == before


def test_an_older_processor_compiles_its_own(fresh_kernel, shipped, monkeypatch):
    monkeypatch.setattr(processors, "meets_baseline", lambda: False)
    halve = fresh_kernel()
    assert halve(3.0) == 1.5 and not halve.stats.cache_hits


@pytest.mark.parametrize("lacking", [None, "avx2", "fma", "bmi2", "movbe"])
def test_the_baseline_needs_every_feature(monkeypatch, lacking):
    # Haswell, the first processor of that level, less one feature.
    names = "avx avx2 bmi bmi2 cmov cx16 f16c fma lzcnt movbe popcnt sahf sse2 sse3 sse4.1 sse4.2 ssse3 xsave"
    features = {name: name != lacking for name in names.split()}
    monkeypatch.setattr("platform.machine", lambda: "AMD64")
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_features", lambda: features)
    assert processors.meets_baseline.__wrapped__() == (lacking is None)


def test_machine_code_outlasts_an_update_of_the_system(fresh_kernel, monkeypatch):
    halve = fresh_kernel()
    codegen = halve.targetctx.codegen()
    _, *processor = codegen.magic_tuple()
    monkeypatch.setattr(codegen, "magic_tuple", lambda: ("arm64-apple-darwin24.1.0", *processor))
    halve(3.0)
    monkeypatch.setattr(codegen, "magic_tuple", lambda: ("arm64-apple-darwin24.2.0", *processor))
    halve = fresh_kernel()
    assert halve(3.0) == 1.5 and not halve.stats.cache_misses


def test_a_compilation_is_counted_and_logged_and_a_load_is_not(fresh_kernel, tmp_path, monkeypatch):
    monkeypatch.setenv(LOG_VARIABLE, str(tmp_path / "log"))
    before = compiling.finished
    for _ in range(2):
        exec("halve(3.0)", {"__name__": "core.caller", "halve": fresh_kernel()})
    assert (tmp_path / "log").read_text("utf-8") == "halving.halve(float64,) for core.caller:1\n"
    assert compiling.finished == before + 1 and not compiling.sentence


def test_kernels_import_only_in_the_form_that_the_stamp_follows():
    root = Path(core.__file__).parents[1]
    for file in root.glob("core/**/*.py"):
        source = file.read_text(encoding="utf-8")
        if re.search("^@kernel", source, re.MULTILINE):
            assert not re.search(r"^(import core|from \.)", source, re.MULTILINE), file
            for module in re.findall(r"^from (core[\w.]*) import", source, re.MULTILINE):
                assert (root / f"{module.replace('.', '/')}.py").is_file(), f"{file} imports from {module}"

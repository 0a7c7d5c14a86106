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

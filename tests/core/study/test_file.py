import errno
import os
from dataclasses import replace

import pytest

from core.files import replacing
from core.problems import InputError
from core.study.file import load_study, save_study
from core.study.mapping import PatientsSource
from core.study.model import Look, Summary
from core.study.presets import BASE_STUDY
from resources import EXAMPLE


def test_a_saved_study_opens_the_same_and_moves_with_its_files(tmp_path):
    (first := tmp_path / "first").mkdir()
    look = Look(summary={'<b>HER2−</b> "x"': Summary(-0.5, 0.3, 40)}, final=True)
    study = replace(BASE_STUDY, patients=PatientsSource(file=str(first / "data" / "p.csv")), looks=(look,))
    save_study(study, first / "study.toml")
    assert load_study(first / "study.toml") == study
    moved = first.rename(tmp_path / "moved")
    assert load_study(moved / "study.toml").patients.file == str(moved / "data" / "p.csv")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_study_saved_by_notepad_opens(tmp_path, encoding):
    (path := tmp_path / "s.toml").write_bytes('format = 1\r\ntitle = "θ"\r\n'.encode(encoding))
    assert load_study(path).title == "θ"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[design]\nprevalance = [0.5, 0.5]", 'Did you mean "prevalence"'),
        ("[[looks]]\n[[looks]]\nfinl = true", '"looks.2.finl".*"final"'),
        ('[analysis]\nmethod = "Cox"', 'Did you mean "cox"'),
        ('[design]\nalpha = "0.05"', "design.alpha must be a number"),
        ("[design]\nalpha = nan", "finite"),
        ("[design]\nevents = [47.5, 200]", "whole number"),
        ('[[looks]]\ncutoff = "1/2/2024"', "looks.1.cutoff must be a date"),
        ("format = 2", "newer JointEnrich"),
        ("[design\n", "line 1"),
    ],
)
def test_a_bad_study_names_the_file_and_the_remedy(tmp_path, text, words):
    (path := tmp_path / "bad.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"bad.toml.*{words}"):
        load_study(path)


def test_overrides():
    words = [
        "design.hazard_ratio=0.7",
        "analysis.method=cox",
        "looks.1.final=true",
        "design.alpha_spending.parameter=3",
    ]
    study = load_study(EXAMPLE, words)
    assert (study.design.hazard_ratio, study.design.log_hazard_ratio) == (0.7, None)
    assert (study.analysis.method, study.looks[0].final, study.design.alpha_spending.parameter) == (
        "cox",
        True,
        3,
    )
    for bad in ("design.alpha", "design.events=[1,", "title.x=1", "looks.7.final=true"):
        with pytest.raises(InputError, match="--set"):
            load_study(EXAMPLE, [bad])


def test_a_full_disk_leaves_the_earlier_file_and_no_draft(tmp_path):
    (path := tmp_path / "kept").write_bytes(b"good")
    with pytest.raises(InputError, match="unchanged"), replacing(path) as stream:
        stream.write(b"half")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    assert [(file.name, file.read_bytes()) for file in tmp_path.iterdir()] == [("kept", b"good")]

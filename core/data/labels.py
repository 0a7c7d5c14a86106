"""Columns that say what a row is about: a parameter, an endpoint, a gene or a variant."""

import re

import numpy as np
from numpy.typing import NDArray

from core.arrays import Ints
from core.data.cells import words_of
from core.data.table import Column

_PARAMETER = re.compile(
    r"param(cd|n|eter)?( (code|name))?|[a-z]{2}test(cd)?|"
    r"(lab )?(test|analyte|assay|(bio)?marker|endpoint)( (code|name|type))?"
)
_VARIANT = re.compile(
    r"\b(genes?|variant|mut(ation)?|alteration|target|locus|hgvs[cp]?|probe|gfsym|hugo|snv|(aa|protein|cdna) change)\b"
)


def is_parameter(name: str) -> bool:
    return bool(_PARAMETER.fullmatch(words_of(name)))


def is_label(name: str) -> bool:
    return is_parameter(name) or bool(_VARIANT.search(words_of(name)))


def varies_within(groups: NDArray[np.integer], column: Column) -> Ints:
    """The groups whose rows have more than one value. A blank is no value here."""
    stated = column.map(lambda cell: cell != "")
    groups, codes = groups[stated], column.matching().codes[stated]
    last = np.zeros(groups.max(initial=0) + 1, np.int64)
    last[groups] = codes
    return np.unique(groups[codes != last[groups]])

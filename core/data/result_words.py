"""What laboratories write in place of a number. Not detected is a result; a failed assay is none."""

import re

from core.data.cells import Cell

_NOT_DETECTED = re.compile(
    r"[<≤][^>]+|less than .+|lt ?[\d.].*|(?:(?:nd|detected|positive)\W+)?below .+|(?:ctdna|mrd) ?[-−]|"
    r"(?:n\.?/?d\.?|b[ql]{2}|bl?lo[qd]|bdl|l?lo[qd]|(?:(?:ctdna|mrd)[-_ ])?neg(?:ative)?\.?|nmd|tnd|absent|"
    r"(?:(?:ctdna |target |mutation |variant )?no[tn]e?[-_ ]?|un)(?:detect|quantifi)(?:ed|able)|"
    r"no (?:ctdna|mutations?|variants?|alterations?)(?: detected)?)(?: ?\((?:<|l?lo[dq]).+\))?",
    re.IGNORECASE,
)
_FAILED = re.compile(
    r"(?:qns|tnp|n\.?e\.?|not[-_ ]?(?:done|performed|tested|run|collected|drawn|received|analy[sz]ed|assessed|"
    r"evaluable|evaluated|available|reported|reportable)|no (?:result|sample|specimen|call|data)|"
    r"(?:(?:qc|assay|test|sample|library|sequencing)[-_ ]?)?(?:fail(?:ed|ure)?|invalid|cancell?ed|rejected)|"
    r"(?:sample |quantity )?(?:insufficient|not sufficient)|test not performed|(?:un|non-?)evaluable|"
    r"inconclusive|indeterminate|pending|missing|ha?emoly[sz]ed|clotted|unk(?:nown)?|no (?:plasma|blood)|"
    r"(?:sample|specimen|tube) (?:lost|broken)|low (?:dna |cfdna )?(?:input|volume|yield|coverage)|"
    r"below .*(?:qc|input|volume|quality))(?:\b.*)?",
    re.IGNORECASE,
)
# A value can be below the normal range, or a patient negative for a marker, and still be measured.
_NOT_A_LIMIT = re.compile(r"normal|range|reference|median|\blln\b", re.IGNORECASE)
_AT_LOWER_LIMIT = re.compile(r"(?<!u)lo[dq]|b[lq]{2}|\bhalf|detect|^zero$", re.IGNORECASE)
_BARE_ND = re.compile(r"n\.?/?d\.?", re.IGNORECASE)


def is_not_detected(cell: Cell) -> bool:
    return _is_worded(cell) and bool(_NOT_DETECTED.fullmatch(str(cell))) and not is_failed(cell)


def is_failed(cell: Cell) -> bool:
    return _is_worded(cell) and bool(_FAILED.fullmatch(str(cell)))


def is_bare_nd(cell: Cell) -> bool:
    """Laboratories write "ND" both for not detected and for not done."""
    return _is_worded(cell) and bool(_BARE_ND.fullmatch(str(cell)))


def remarks_below(cell: Cell) -> bool:
    """The same as `is_not_detected`, for a cell beside the value, where "<" may stand alone."""
    return cell in ("<", "<=", "≤") or (is_not_detected(cell) and not _NOT_A_LIMIT.search(str(cell)))


def is_below_limit(cell: Cell) -> bool:
    """Whether a cell of any column can only mean that a sample was not detected."""
    return remarks_below(cell) and bool(
        re.search(r"detect|quantifi|lo[qd]|b[ql]{2}", str(cell), re.IGNORECASE)
    )


def names_lower_limit(cell: Cell) -> bool:
    """Whether a kind of derivation, such as HALFLLOQ, puts a number in place of a result below the limit."""
    return isinstance(cell, str) and bool(_AT_LOWER_LIMIT.search(cell))


def _is_worded(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell[:1].isdigit()

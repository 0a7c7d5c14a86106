"""The columns that stand beside a laboratory's value, under their SDTM, ADaM and everyday names."""

import re
from dataclasses import dataclass

from core.data.cells import match_key, words_of
from core.data.table import Table
from core.study.mapping import SamplesSource

_LIMIT = r"(l?lo[dq]|(lower )?limit of (detection|quanti[a-z]+)|(detection|quanti[a-z]+) limit)"
# Words that may stand round a companion's name without making it another analyte's.
_FILLER = (
    r"results?|values?|lab|test|assay|sample|specimen|ct ?dna|mrd|conc(entration)?|standard|std|"
    r"reported|original|raw|is|of|the|in|code|copies|mtm|per|ml|ng|pct|percent"
)
_DOMAIN = r"(lb|gf|mb|is|pc|cp)"
# The first choice is empty: "Result" beside "VAF" is all filler.
_TEXT = (
    rf"|text|char(acter)?|string|str|txt|c|qual(itative)?|call|interpretation|{_DOMAIN}(stresc|orres)|avalc"
)
_STATUS = (
    r"(qc )?(status|flag|comments?|notes?|remarks?)|(run |library |sequencing )?qc|quality|"
    r"qualifier|operator|modifier|sign|prefix|"
    rf"detection status|reason( not done)?|{_DOMAIN}(stat|reasnd)"
)
_YES_IS_DETECTED = r"(detect(ed|able|ion)|pos(itive)?|quantifiable)( flag| status| yn)?"
_YES_IS_BELOW = (
    rf"(below {_LIMIT}|below (limit|detection)|not detected|undetect(ed|able)|nd|"
    r"(left )?cens(ored)?|b[lq]{2}|bl?lo[dq]|a?l?lo[dq](?= ?fl))( ?fl(ag)?| yn)?"
)
_YES_IS_USABLE = (
    r"((qc|quality) (pass(ed)?|ok)|pass(ed)?( qc)?|valid|evaluable|reportable|usable)( flag| yn)?"
)
_YES_IS_FAILED = r"((qc )?fail(ed|ure)?|failed qc|invalid|not done|qns|rejected)( flag| yn)?"
_UNIT = re.compile(r"\b(units?|uom|einheit|unité|unidad|unità)\b")
_OTHER_QUANTITY = re.compile(
    r"\b(time|day|age|dose|weight|height|input|volume|yield|hospital|clinic(al)?|site|care|id|no|number)\b"
)
_DERIVATION = r"dtype|(derivation|imputation)( type| method)?|derived|imputed"


@dataclass(frozen=True)
class Companions:
    text: str | None  # the result as text, by the mapping's word or by the standard's
    remarks: tuple[str, ...]  # other texts and statuses, which may or may not be about this value
    flags: dict[str, bool]  # columns of yes and no, and whether yes means not detected
    verdicts: dict[str, bool]  # columns of yes and no, and whether yes means that the assay failed
    derivation: str | None
    limits: tuple[str, ...]  # a limit of detection comes before one of quantitation
    units: tuple[str, ...]

    @property
    def names(self) -> list[str]:
        single = (self.text, self.derivation)
        return [*filter(None, single), *self.remarks, *self.flags, *self.verdicts, *self.limits, *self.units]


def companions_of(table: Table, source: SamplesSource) -> Companions:
    mapped = {match_key(name) for name in (source.id, source.time, source.date, source.value, *source.visits)}
    mapped |= set(map(match_key, source.ignore))
    free = [name for name in table.names if match_key(name) not in mapped and len(table.find(name)) == 1]
    own = words_of(source.value or "")
    filler = re.compile(rf"\b({re.escape(own)}|{_FILLER})\b" if own else rf"\b({_FILLER})\b")

    def named(pattern: str) -> list[str]:
        def fits(words: str) -> bool:
            return any(
                re.fullmatch(pattern, each) for each in (words, " ".join(filler.sub("", words).split()))
            )

        return [name for name in free if fits(words_of(name))]

    value = match_key(source.value or "")
    domain = value[:2] if re.fullmatch(r"[a-z]{2}(stres[nc]|orres)", value) else "lb"
    standard = {"aval": "avalc", f"{domain}stresn": f"{domain}stresc"}.get(value)
    text = source.text or next((name for name in free if match_key(name) == standard), None)
    # The original result has its own unit, and SDTM's limits are in the standard one.
    original = value.endswith("orres")
    unit = (
        f"{domain}orresu"
        if original
        else "avalu"
        if value == "aval" and table.find("AVALU")
        else f"{domain}stresu|avalu"
    )
    limits = named(rf"{_LIMIT}|limit" + ("" if original else rf"|({domain}|a)(lloq|llod|lod)"))
    flags = dict.fromkeys(named(_YES_IS_DETECTED), False) | dict.fromkeys(named(_YES_IS_BELOW), True)
    # The mapping may spell the name otherwise than the file.
    spelled = {match_key(text or ""): text or ""}
    # SDTM's standard text repeats the original one, and each costs as much to decode as the values.
    repeated = f"{domain}orres" if table.find(f"{domain}stresc") else None
    remarks = [name for name in named(f"{_TEXT}|{_STATUS}") if match_key(name) not in (*spelled, repeated)]
    return Companions(
        text=text,
        remarks=tuple(remarks),
        flags={spelled.get(match_key(name), name): below for name, below in flags.items()},
        verdicts=dict.fromkeys(named(_YES_IS_USABLE), False) | dict.fromkeys(named(_YES_IS_FAILED), True),
        derivation=next(iter(named("dtype") or named(_DERIVATION)), None),
        limits=(source.limit,) if source.limit else tuple(sorted(limits, key=is_quantitation)),
        units=tuple(named(rf"{unit}|units?|uom|units? measure(ment)?") or _unowned_units(table, free)),
    )


def _unowned_units(table: Table, free: list[str]) -> list[str]:
    """Columns of units whose names speak of no other column, and of no other quantity."""
    columns = set(map(words_of, table.names))

    def is_unowned(words: str) -> bool:
        if re.fullmatch(rf"{_DOMAIN}orresu", words):
            return not {words[:-1], f"{words[:2]}stresn", "aval"} & columns
        owner = " ".join(_UNIT.sub("", words).split())
        others = (name for name in map(words_of, free) if name != words)
        owned = any(f"{name} ".startswith(f"{owner} ") for name in others)
        return bool(_UNIT.search(words)) and not owned and not _OTHER_QUANTITY.search(words)

    return [name for name in free if is_unowned(words_of(name))]


def is_quantitation(text: object) -> bool:
    """Whether a name or a result speaks of the limit of quantitation, and not of that of detection."""
    return "q" in str(text).lower()

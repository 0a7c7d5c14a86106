"""The installation-qualification report: this installation, and expected against found."""

import locale
import platform
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import metadata

import resources
from app.selfcheck.check import Check, Section, Value
from core.record.log import current_user
from core.report.blocks import Block, Callout, Grid, Paragraph, Report
from core.report.documents.request import made_now
from core.report.tables import Table
from core.simulation.threads import available_threads
from core.version import __version__

LIBRARIES = (
    *("numpy", "scipy", "numba", "llvmlite", "PySide6-Essentials"),
    *("python-calamine", "pyreadstat", "arro3-io", "msgspec", "jinja2", "xlsxwriter"),
    *("pandas", "lifelines"),
)
_SCOPE = (
    "This shows that the installation reproduces known answers on this computer, on the simulated example "
    "trials. It does not validate a design, a data set or an analysis."
)


def system() -> dict[str, str]:
    return {
        "jointenrich": __version__,
        "installation": "bundle" if getattr(sys, "frozen", False) else "Python package",
        "folder": str(resources.FOLDER.parent),
        "computer": platform.node(),
        "user": current_user(),
        "system": platform.platform(),
        "processor": f"{platform.machine()}, {available_threads()} threads",
        "encoding": locale.getencoding(),
        "python": platform.python_version(),
    }


def libraries() -> dict[str, str]:
    versions = dict.fromkeys(LIBRARIES, "missing")
    for name in LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions


def verdict(sections: Sequence[Section]) -> str:
    checks = [check for section in sections for check in section.checks]
    if failed := sum(not check.passed for check in checks):
        return f"Failed: {failed} of {len(checks)} checks did not pass. Do not rely on this installation."
    return f"Passed: all {len(checks)} checks found what was expected."


def table_of(title: str, checks: Sequence[Check]) -> Table:
    rows = [
        (
            check.name,
            _shown(check.expected),
            _shown(check.found),
            f"{check.tolerance:f}".rstrip("0") if check.tolerance else "exact",
            "pass" if check.passed else "FAIL",
        )
        for check in checks
    ]
    return Table(title, ("Check", "Expected", "Found", "Within", "Result"), rows)


def qualification_report(sections: Sequence[Section], seconds: float) -> Report:
    failing = [section.title for section in sections if not section.passed]
    detail = f"See: {'; '.join(failing)}." if failing else _SCOPE
    blocks: list[Block] = [Callout(verdict(sections), detail, "bad" if failing else "good", leading=True)]
    for section in sections:
        failures = tuple(row for row, check in enumerate(section.checks) if not check.passed)
        blocks.append(Grid(table_of(section.title, section.checks), failures))
        if section.source:
            blocks.append(Paragraph(f"Source of the expected values: {section.source}.", muted=True))
    blocks.append(Grid(Table("Libraries", ("Library", "Version"), list(libraries().items()), 2)))
    facts = [(key.capitalize(), value) for key, value in system().items() if key != "jointenrich"]
    return Report(
        kind="Installation qualification",
        study=f"JointEnrich {__version__}",
        marking="Self-check on simulated data. It holds no trial data.",
        confidential=False,
        facts=[made_now(), ("Took", f"{seconds:.0f} s"), *facts],
        blocks=blocks,
    )


def _shown(value: Value) -> str:
    if value is None:
        return "nothing"
    return value if isinstance(value, str) else f"{value:.6f}".replace("-", "−")

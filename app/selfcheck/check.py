"""What was expected, and what was found."""

from dataclasses import dataclass

Value = float | str | None


@dataclass(frozen=True)
class Check:
    name: str
    expected: Value
    found: Value
    tolerance: float = 0.0

    @property
    def passed(self) -> bool:
        if isinstance(self.expected, int | float) and isinstance(self.found, int | float):
            return abs(self.found - self.expected) <= self.tolerance
        return self.found == self.expected


@dataclass(frozen=True)
class Section:
    title: str
    source: str  # where the expected values come from
    checks: tuple[Check, ...]

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)


def holds(name: str, truth: object) -> Check:
    return Check(name, "yes", "yes" if truth else "no")

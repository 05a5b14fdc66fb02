"""The one container for remarks: those from reading a series, fitting its model, answering and saving."""

from collections.abc import Sized
from dataclasses import dataclass, field

from bridgemin.errors import Refusal, refusal
from bridgemin.remarks import NOWHERE, Place, Remark, Words, counted, listed_lines


@dataclass
class Logbook:
    """Notes, which report a choice that was made, and warnings, which report what may change the answer."""

    origin: Place = NOWHERE
    notes: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    # The notes and warnings that report rows left out.
    skips: list[Remark] = field(default_factory=list)

    def of_series(self, label: str) -> "Logbook":
        """A copy in which to collect further remarks about one of the file's series."""
        return Logbook(self.origin._replace(series=label), list(self.notes), list(self.warnings), list(self.skips))

    def take_over(self, other: "Logbook") -> None:
        """Add the remarks of another logbook. Those without a place get this logbook's origin."""
        for own, others in ((self.notes, other.notes), (self.warnings, other.warnings)):
            own += [remark.at(self.origin) if remark.place == NOWHERE else remark for remark in others]

    def note(self, kind: str, cause: Words, line: int | None = None, remedy: Words = "") -> None:
        self.notes.append(Remark(kind, cause, remedy, self.at(line)))

    def warn(self, kind: str, cause: Words, line: int | None = None, remedy: Words = "") -> None:
        self.warnings.append(Remark(kind, cause, remedy, self.at(line)))

    def left_out(self, kind: str, cause: str, line: int | None = None, *, harmless: bool = False) -> None:
        skip = Remark(kind, cause, place=self.at(line))
        self.skips.append(skip)
        (self.notes if harmless else self.warnings).append(skip)

    def skipped(self, lines: Sized, why: str, *, harmless: bool = False) -> None:
        if len(lines):
            where = f" ({listed_lines(lines)})" if self.origin.file else ""
            self.left_out(f"rows {why}", f"skipped {counted(len(lines), 'row')} {why}{where}", harmless=harmless)

    def refusal(self, kind: str, cause: Words, line: int | None = None, remedy: Words = "") -> Refusal:
        return refusal(kind, cause, self.at(line), remedy)

    def at(self, line: int | None) -> Place:
        return self.origin._replace(line=line)

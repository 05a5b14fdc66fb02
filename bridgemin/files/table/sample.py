"""The first lines of a table, on which its layout is settled."""

from dataclasses import dataclass

from bridgemin.files.source.text import Text
from bridgemin.files.table.rows import COMMENT, Lines, Row, split_line

SAMPLE_LINES = 400
# The most characters in the sample, so that very wide lines end it sooner.
SAMPLE_CHARACTERS = 500_000


@dataclass(frozen=True)
class Sample:
    """The lines that hold something, and the comments among them without their marks, by line number."""

    lines: dict[int, str]
    comments: dict[int, str]

    def rows(self, separator: str) -> list[Row]:
        return [Row(number, fields) for number, line in self.lines.items() if (fields := split_line(line, separator))]

    def commented_rows(self, separator: str) -> list[Row]:
        return [Row(number, split_line(line, separator) or line.split()) for number, line in self.comments.items()]

    def above(self, number: int) -> list[str]:
        return [line for own, line in (self.lines | self.comments).items() if own < number]


def take_sample(text: Text, start: int) -> Sample:
    """The lines from `start` on, and those that come just before it."""
    sample = Sample({}, {})
    lines = Lines(text)
    count = size = 0
    for line in lines:
        if mark := COMMENT.match(line):
            _keep_the_latest(sample.comments, lines.number, line[mark.end() :], start)
        elif not line.strip(" \t\n,;"):
            continue
        elif lines.number < start:
            _keep_the_latest(sample.lines, lines.number, line, start)
        else:
            sample.lines[lines.number] = line
            count, size = count + 1, size + len(line)
        if count == SAMPLE_LINES or size > SAMPLE_CHARACTERS:
            break
    return sample


def _keep_the_latest(kept: dict[int, str], number: int, line: str, start: int) -> None:
    """Add a line, and drop the earliest if there are too many. The one at `start` stays, as it may be the header."""
    kept[number] = line
    if len(kept) > SAMPLE_LINES:
        del kept[next(own for own in kept if own != start)]

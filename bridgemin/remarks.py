"""Notes, warnings and refusals as data, so that the command line and Python can each word them in their own terms."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from shlex import quote
from typing import Any, NamedTuple, TypeAlias

# The path to a value in a config: keys of mappings and positions in lists, as in ("models", 0, "beta").
KeyPath = tuple[str | int, ...]
# The kind of remark whose cause completes a sentence that starts with an option's name, as "must be a number" does.
DEMAND = "demand"
MOST_PLACES_LISTED = 5


@dataclass(frozen=True)
class Setting:
    """An option by its name in Python, and a value for it: a tuple if it takes several, a list if it is repeated."""

    name: str
    value: Any = None


class ShellOnly(str):
    """Text that only the command line shows, because it is about something that Python does not have."""


# A function that writes a setting as the user would give it: `as_flag` or `as_argument`.
Voice: TypeAlias = Callable[[Setting], str]
# Plain text, or text with settings and other remarks embedded in it.
Words: TypeAlias = "str | tuple[str | Setting | Remark, ...]"


def as_flag(setting: Setting) -> str:
    flag, value = "--" + setting.name.replace("_", "-"), setting.value
    if value is None or value is True:
        return flag
    if isinstance(value, int | float):
        return f"{flag} {value:.15g}"
    if isinstance(value, list):
        return " ".join(f"{flag} {typed(one)}" for one in value)
    return " ".join([flag, *map(typed, value if isinstance(value, tuple) else [value])])


def as_argument(setting: Setting) -> str:
    return setting.name if setting.value is None else f"{setting.name}={setting.value!r}"


class Place(NamedTuple):
    """Where a remark applies.

    `series` names one of several in a file, `time` a point that has no line, and `key` an option or a config key.
    """

    file: str | None = None
    line: int | None = None
    series: str | None = None
    time: str | None = None
    key: KeyPath = ()

    def worded(self, voice: Voice) -> str:
        in_file = self.file if self.line is None else f"{self.file}:{self.line}"
        option = voice(Setting(str(self.key[0]))) if self.key else None
        return ": ".join(filter(None, [self.series, in_file, self.time and f"t = {self.time}", option]))


NOWHERE = Place()


@dataclass(frozen=True)
class Remark:
    """A note, a warning or a refusal. `others` has the places of further remarks of this kind."""

    kind: str
    cause: Words
    remedy: Words = ""
    place: Place = NOWHERE
    others: tuple[Place, ...] = ()

    def at(self, place: Place) -> "Remark":
        return replace(self, place=place)

    def worded(self, voice: Voice) -> str:
        text = "; ".join(filter(None, [_worded(self.cause, voice), _worded(self.remedy, voice)]))
        if place := self.place.worded(voice):
            text = f"{place} {text}" if self.kind == DEMAND else f"{place}: {text}"
        if not self.others:
            return text
        places = [other.worded(voice) for other in self.others[: MOST_PLACES_LISTED + 1] if other != self.place]
        where = f": {some_of(places, MOST_PLACES_LISTED)}" if places else ""
        return f"{text} (and {len(self.others):,} more of this kind{where})"

    def __str__(self) -> str:
        return self.worded(as_argument)


def _worded(words: Words, voice: Voice) -> str:
    text = ""
    for part in [words] if isinstance(words, str) else words:
        if isinstance(part, Setting):
            text += voice(part)
        elif isinstance(part, Remark):
            text += part.worded(voice)
        elif voice is as_flag or not isinstance(part, ShellOnly):
            text += part
    return text


def once_each(remarks: Iterable[Remark], voice: Voice) -> list[str]:
    """The text of the first remark of each kind, with a count of the other distinct remarks of that kind."""
    by_kind: dict[str, dict[str, Remark]] = {}
    for remark in remarks:
        by_kind.setdefault(remark.kind, {}).setdefault(remark.worded(voice), remark)
    kinds = (alike.values() for alike in by_kind.values())
    return [replace(first, others=tuple(other.place for other in rest)).worded(voice) for first, *rest in kinds]


def about_the(role: str, remark: Remark) -> Remark:
    """Mark a remark as about the guide or the example. Its kind changes, so it is not merged with the series' own."""
    return Remark(f"{role}: {remark.kind}", (f"in the {role}, ", remark))


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def listed_lines(lines: Any) -> str:
    if len(lines) == 1:
        return f"line {lines[0]}"
    return f"lines {some_of([str(line) for line in lines[: MOST_PLACES_LISTED + 1]], MOST_PLACES_LISTED)}"


def some_of(words: Sequence[str], most: int) -> str:
    return ", ".join([*words[:most], "..."] if len(words) > most else words)


def typed(word: str) -> str:
    """A word as one would type it after an option, with control characters made visible."""
    return quote(word if word.isprintable() else repr(word)[1:-1])


def printable(text: str) -> str:
    """Replace control characters with spaces, so that a user's text cannot move the cursor or start a new line."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else " " for char in text)

"""Any text as LaTeX that prints it, and that plain pdflatex compiles; and the width that it then takes."""

import re
import textwrap
import unicodedata

from bridgemin.remarks import printable

_SPECIAL = {char: "\\" + char for char in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    # After \\ or a rule, a bracket or a star would be read as the start of an option.
    "[": "{[}",
    "*": "{*}",
}
# The fonts join -- and --- into dashes, and '' and ,, into quotation marks. The other such pairs, as `` and <<, are
# made of characters that are escaped anyway.
_BEFORE_ITS_TWIN = re.compile(r"([-',])(?=\1)")

# What pdflatex prints without a further package: these signs, and these accents on a Latin letter.
_PRINTED_AS_TYPED = "ßæÆøØłŁœŒ°µ±£€²³"
_ACCENTS = (
    "\N{COMBINING GRAVE ACCENT}",
    "\N{COMBINING ACUTE ACCENT}",
    "\N{COMBINING CIRCUMFLEX ACCENT}",
    "\N{COMBINING TILDE}",
    "\N{COMBINING DIAERESIS}",
    "\N{COMBINING RING ABOVE}",
    "\N{COMBINING CARON}",
    "\N{COMBINING CEDILLA}",
)
_LAST_OF_LATIN_EXTENDED_A = "\u017f"

# The small Greek letters, in the order of Unicode. Omicron has no command, since it looks like an o.
_GREEK_COMMANDS = (
    r"\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma "
    r"\sigma \tau \upsilon \phi \chi \psi \omega"
)
_GREEK = {
    chr(code): f"${command}$"
    for code, command in enumerate(_GREEK_COMMANDS.split(), start=ord("\N{GREEK SMALL LETTER ALPHA}"))
}

# The widths of characters in 10-point Computer Modern, in points, each rounded up to the widest of its group.
_WIDTHS = {
    char: points
    for chars, points in {
        "${}^\\": 0.0,
        ".:;!'[]il": 2.8,
        " fj": 3.4,
        "()Irst": 4.0,
        ",cez": 4.5,
        "0123456789/*?ago": 5.0,
        "Sbdhknpquvxy": 5.6,
        "#%m": 8.4,
        "MW": 10.3,
    }.items()
    for char in chars
}
_OTHER_WIDTH = 7.9
# No command that we write prints anything wider than this, which is a multiplication sign with its spaces.
_COMMAND_WIDTH = 12.3
_COMMAND = re.compile(r"\\[a-zA-Z]+")
# The widest line of text in a table's cell, in points. Two such columns fit on a page.
WIDEST_TEXT = 150


def width(latex: str) -> float:
    """An upper estimate of the width of a table's cell in points. A line break in `latex` starts a new line of it."""
    widths = []
    for line in latex.split("\n"):
        rest, commands = _COMMAND.subn("", line)
        widths.append(commands * _COMMAND_WIDTH + sum(_WIDTHS.get(char, _OTHER_WIDTH) for char in rest))
    return max(widths)


def wrapped(text: str) -> str:
    """The escaped text, with line breaks if it is too wide for a table's cell."""
    latex, characters = escape(text), len(text)
    while width(latex) > WIDEST_TEXT:
        characters = min(characters - 1, int(characters * WIDEST_TEXT / width(latex)) + 1)
        latex = "\n".join(map(escape, textwrap.wrap(printable(text), characters)))
    return latex


def escape(text: str) -> str:
    """LaTeX that prints the text as it was typed. A character that the fonts lack is printed as its code."""
    composed = unicodedata.normalize("NFC", printable(text))
    escaped = "".join(map(_escape_char, composed))
    return _BEFORE_ITS_TWIN.sub(r"\1{}", escaped)


def _escape_char(char: str) -> str:
    if char.isascii():
        return _SPECIAL.get(char, char)
    if char in _PRINTED_AS_TYPED or _is_accented_latin(char):
        return char
    if char in _GREEK:
        return _GREEK[char]
    return f"{{[}}U+{ord(char):04X}]"


def _is_accented_latin(char: str) -> bool:
    letter, *accents = list(unicodedata.normalize("NFD", char))
    return char <= _LAST_OF_LATIN_EXTENDED_A and letter.isascii() and all(accent in _ACCENTS for accent in accents)


def math(number: str) -> str:
    """Typeset a formatted number in math mode, with a true minus sign and any exponent as a power of ten.

    A word that stands in place of a number stays text.
    """
    if not number or (number.isalpha() and number != "inf"):
        return number
    with_power = re.sub(r"e\+?(?P<sign>-?)0*(?P<power>\d+)", r"\\times 10^{\g<sign>\g<power>}", number)
    return "$" + with_power.replace("inf", r"\infty") + "$"

"""From a file's bytes to YAML's nodes, with errors that name the usual slips and never quote the file."""

import logging
import re
from pathlib import Path

import yaml

from signcore.commands import encodings
from signcore.commands.payload import MOST_PAYLOAD_BYTES

from ..errors import UserError
from .model import USUAL_FILE

_LOGGER = logging.getLogger(__name__)
MOST_NESTING = 12
TOO_DEEP = f"is nested more than {MOST_NESTING} deep"
IN_QUOTES = "put it in quotes"
_TIGHTLY_NESTED = re.compile(r"[\[{]{%d}" % (MOST_NESTING + 1))  # noqa: UP031 - the braces are literal
_HARMLESS_TABS = re.compile(r"(?<=[^\s])[ \t]+(?=\r?$|#)|(?<=[:,-])\t[ \t]*|^[ \t]+(?=\r?$|#)", re.MULTILINE)
_SLIPS = (
    (r"^ *\t", "indent with spaces, not tabs"),
    ("^ *[\xa0\u3000]", "indent with plain spaces: these came from a web page or a Chinese keyboard"),
    ("^```", "take out the ``` lines, which belong to the page that this was copied from"),
    (":[\xa0\u3000]", "the space after the colon is not a plain one: type it again"),
    (r":\s+\{[{%]", f"the value is a template: {IN_QUOTES}"),
    (
        r":\s+[*&@`%!|>,?=-]|:\s+[\[{][^\]}]*$",
        f"the value starts with a sign that YAML keeps for itself: {IN_QUOTES}",
    ),
    (r':\s+"[^"]*\\', "a backslash between double quotes starts a code: use single quotes"),
    (r"^\s*\w+(?:：|:[^\s/]|\s*=)", "a key needs a plain colon and a space after it"),
    (r":\s+[^'\"\s{\[].*:(?:\s|$)", f"the value has a colon and a space: {IN_QUOTES}"),
)


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(MOST_PAYLOAD_BYTES + 1)
    except OSError as error:
        hint = ". Make one with `ledsign2mqtt init`, or name yours with -c" * (path == USUAL_FILE)
        raise UserError(f"cannot read {path}: {error.strerror}{hint}") from None
    if len(raw) > MOST_PAYLOAD_BYTES:
        raise UserError(f"{path}: the file is over the limit of {MOST_PAYLOAD_BYTES} bytes")
    try:
        text, guessed_at = encodings.decode(raw)
    except encodings.UnreadableError as error:
        line = raw.count(b"\n", 0, error.at) + 1
        raise UserError(f"{path}:{line}: this line is not UTF-8: save the file as UTF-8") from None
    if guessed_at is not None:
        line = raw.count(b"\n", 0, guessed_at) + 1
        _LOGGER.warning("%s:%d is not UTF-8, and was read as GBK: save the file as UTF-8", path, line)
    # DOS ends a file with Ctrl-Z, and C a string with NUL.
    return re.sub(r"\r\n?", "\n", text.rstrip("\0\x1a"))


def compose(text: str, path: Path) -> yaml.Node | None:
    # The parser takes time that grows with the square of such a run.
    if run := _TIGHTLY_NESTED.search(text):
        raise UserError(f"{path}:{_line_at(text, run.start())}: {TOO_DEEP}")
    try:
        node: yaml.Node | None = yaml.compose(text, yaml.SafeLoader)
    except RecursionError:
        raise UserError(f"{path}: {TOO_DEEP}") from None
    except yaml.MarkedYAMLError as error:
        if "'\\t'" in (error.problem or "") and (mended := _without_harmless_tabs(text)) != text:
            return compose(mended, path)
        line, problem = _explained(error, text.split("\n"))
        raise UserError(f"{path}:{line}: not valid YAML: {problem}") from None
    except yaml.reader.ReaderError as error:
        raise UserError(
            f"{path}:{_line_at(text, error.position)}: not valid YAML: it has a control character"
        ) from None
    except (ValueError, OverflowError):
        raise UserError(
            f"{path}: not valid YAML: a backslash starts a wrong code: use single quotes"
        ) from None
    return node


def _without_harmless_tabs(text: str) -> str:
    return _HARMLESS_TABS.sub(lambda found: found[0].replace("\t", " "), text)


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _explained(error: yaml.MarkedYAMLError, lines: list[str]) -> tuple[int, str]:
    numbers = [mark.line for mark in (error.problem_mark, error.context_mark) if mark] or [0]
    # The slip is often on the line before the one where the parser gives up.
    for number in (*numbers, max(numbers[0] - 1, 0)):
        for pattern, slip in _SLIPS:
            if number < len(lines) and re.search(pattern, lines[number][:1000]):
                return number + 1, slip
    # The parser's own words quote what it found, which may be part of a password.
    problem = re.split(r",? (?:but )?(?:found|got) ['\"]| ['\"](?!<|[:,\]}]')", error.problem or "")[0]
    problem = "a character is out of place" if problem == "found character" else problem
    return numbers[0] + 1, f"{problem}. If a value has signs such as # : or ', {IN_QUOTES}"

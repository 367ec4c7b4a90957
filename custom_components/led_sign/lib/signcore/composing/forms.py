"""Shorter ways to write a clock, a timer or a number, for a zone in which it would not stand still."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from ..basics import timeformat
from ..basics.icons import is_icon
from ..commands.content import Clock, Content, Piece, Table, Text, Timer
from .place import Place

_NUMBER = re.compile(r"[\W\s]{0,3}\d[\d.,:/]*(?: ?(?:[^\w\s]\w?|[^\W\d]{1,3}\d?)(?:/\w{1,2}\d?)?)?")
"""With a sign or an icon before it, and a unit after it."""
_LONG_FRACTION = re.compile(r"(?<![\d.,])\d+\.\d{4,}(?![\d.,])")
_PLAIN_TIMER = re.compile(r"(?:%dd )?(?:%H:)?%M(?::%S)?")
_WHOLE_TIMERS = (("%M:%S", 3600), ("%H:%M:%S", 86400))
_ROUNDED_TIMERS = (("%Mm", 3600), ("%Hh%M", 86400), ("%Hh", 86400), ("%dd %Hh", 10**9), ("%dd", 10**9))
"""Each with the seconds below which it is used."""
LOOK_AHEAD = 60
"""A timer that the card runs is looked at again after so many seconds."""


class Form(NamedTuple):
    content: Content
    loss: str | None = None
    """What it leaves out, as a warning."""


def should_stand_still(content: Content) -> bool:
    """Whether a smaller font is better than motion."""
    if isinstance(content.body, Text):
        text = "".join([piece.text for piece in content.body.pieces])
        return len(text) < 32 and _NUMBER.fullmatch(text) is not None
    return not isinstance(content.body, Table) and (
        bool(content.pieces) or isinstance(content.body, Clock | Timer)
    )


def shorter_forms(content: Content, place: Place) -> Iterator[Form]:
    """The best first, starting with the content as it is."""
    yield from _of_body(content, place)
    pieces = content.pieces
    if len(pieces) > 1 and pieces[0].text[1:] == " " and is_icon(pieces[0].text[0]):
        yield from _of_body(
            content.with_pieces([pieces[0]._replace(text=pieces[0].text[0]), *pieces[1:]]), place
        )
    # A clock can scroll with its label, but what we redraw each second cannot.
    if pieces and isinstance(content.body, Timer):
        for form in _of_body(content.with_pieces([]), place):
            yield Form(form.content, "; ".join(filter(None, ["no room for the label: left out", form.loss])))


def _of_body(content: Content, place: Place) -> Iterator[Form]:
    yield Form(content)
    match content.body:
        case Clock(pattern) as clock:
            for shorter, loss in _clocks("".join(timeformat.tokens(pattern))):
                yield Form(replace(content, body=replace(clock, format=shorter)), loss)
        # A stored timer runs on with nobody to choose again.
        case Timer() as timer if not place.stored:
            for shorter, loss in _timers(timer, place.now):
                yield Form(replace(content, body=replace(timer, format=shorter)), loss)
        case Text(pieces) if should_stand_still(content):
            for text, loss in _numbers(pieces[-1].text):
                yield Form(content.with_pieces([*pieces[:-1], Piece(text, *pieces[-1][1:])]), loss)


def _clocks(pattern: str) -> Iterator[tuple[str, str | None]]:
    if (minutes := pattern.replace("%M:%S", "%M")) != pattern:
        yield minutes, "no room for the seconds: left out"
    if re.fullmatch("%-?[HI]:%M", minutes):
        yield minutes.replace(":", ":\n"), "no room for the time on one line: it takes two"
        yield minutes.replace(":", ""), "no room for the colon: left out"


def _timers(timer: Timer, now: datetime) -> Iterator[tuple[str, str | None]]:
    assert isinstance(timer.time, datetime) and timer.format
    if not _PLAIN_TIMER.fullmatch("".join(timeformat.tokens(timer.format))):
        return
    ahead = timer.time.timestamp() - now.timestamp()
    seconds = LOOK_AHEAD - ahead if timer.up else ahead
    if "%S" in timeformat.tokens(timer.format):
        yield from ((pattern, None) for pattern, below in _WHOLE_TIMERS if seconds <= below - 1)
    for pattern, below in _ROUNDED_TIMERS:
        if seconds < below and (seconds >= 86400 or "%d" not in pattern):
            yield pattern, "no room for the whole timer: its smallest units are left out while it is long"


def _numbers(text: str) -> Iterator[tuple[str, str | None]]:
    if (close := re.sub(r"(?<=\d) (?=\D)", "", text)) != text:
        yield close, None
    if (stacked := re.sub(r"(?<=\d)(?=[^\d.,:/])", "\n", close, count=1)) != close:
        yield stacked, None
    if close.endswith(("°C", "°F")):
        yield close[:-1], f"no room for the {close[-1]} of {close[-2:]}: left out"
    # With three digits, the point may be a thousands separator.
    if found := _LONG_FRACTION.search(close):
        for decimals in (2, 1):
            if float(rounded := f"{float(found[0]):.{decimals}f}") >= 1:
                yield close.replace(found[0], rounded), f"no room for all decimals: rounded to {rounded}"

"""Content with the sign's defaults, its icons looked up, and names of days and months in its language."""

from dataclasses import replace

from ..basics import icons, timeformat
from ..basics.text import clean
from ..card.settings import Settings
from ..commands.content import Clock, Content, Labelled, Piece, Table, Text
from .place import Place

_NAMED_FIELDS = ("%a", "%A", "%b", "%B", "%p")
_OF_MOVING_TEXT = ("effect", "exit", "stay")


def with_defaults(content: Content, settings: Settings) -> Content:
    """A blank zone stays blank, and what cannot move is given no effect."""
    body = content.body
    if not settings.defaults or (
        isinstance(body, Text) and not (content.look.icon or any(p.text or p.icon for p in body.pieces))
    ):
        return content
    left_out = (*content.source, *(() if isinstance(body, Text | Table | Clock) else _OF_MOVING_TEXT))
    defaults = {key: value for key, value in settings.defaults.items() if key not in left_out}
    return replace(content, look=content.look._replace(**defaults))


def with_icons(content: Content) -> Content:
    """Each as a character in the text. One beside a picture stays in the look."""
    pieces, beside = list(content.pieces), content.look.icon
    if not (beside or any(piece.icon for piece in pieces)):
        return content
    pieces = [_after_icon(piece, piece.icon) if piece.icon else piece for piece in pieces]
    if not (beside and isinstance(content.body, Text | Table | Labelled)):
        return content.with_pieces(pieces)
    if isinstance(content.body, Table):
        pieces[0] = _after_icon(pieces[0], beside)
    else:
        has_text = any(piece.text for piece in pieces)
        font = pieces[0].font if pieces else None
        pieces.insert(0, Piece(icons.find(beside) + " " * has_text, font=font))
    return replace(content.with_pieces(pieces), look=content.look._replace(icon=None))


def _after_icon(piece: Piece, name: str) -> Piece:
    gap = " " * (piece.text[:1] not in ("", " ", "\n"))
    return piece._replace(text=icons.find(name) + gap + piece.text, icon=None)


def has_local_names(content: Content, settings: Settings) -> bool:
    if not isinstance(content.body, Clock) or settings.language in (None, "en"):
        return False
    return any(token in _NAMED_FIELDS for token in timeformat.tokens(content.body.format))


def with_local_names(content: Content, place: Place) -> Content:
    """Today's, as literal text in the clock's format."""
    from babel.dates import format_datetime

    assert isinstance(content.body, Clock)
    there = place.now.astimezone(content.look.timezone or place.now.tzinfo)
    tokens = timeformat.tokens(content.body.format)
    # Many languages inflect a month's name after the number of a day.
    month = "M" if {"%d", "%-d"} & set(tokens) else "L"
    patterns = dict(zip(_NAMED_FIELDS, ("EEE", "EEEE", month * 3, month * 4, "a"), strict=True))
    locale = place.driver.settings.locale
    parts = (format_datetime(there, patterns[t], locale=locale) if t in patterns else t for t in tokens)
    return replace(content, body=replace(content.body, format=clean("".join(parts))))

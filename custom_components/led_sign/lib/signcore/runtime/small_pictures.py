"""Pictures at the size that a sign can show, which is all that needs to be kept of them."""

import base64
from dataclasses import replace
from weakref import WeakKeyDictionary

from ..basics.background import in_turn
from ..basics.errors import SignError
from ..card.capabilities import Capabilities
from ..commands.content import Content, Picture
from ..commands.model import Command

_ANY_PANEL = 256, 128
"""For a card that has not told its size."""
_made: WeakKeyDictionary[Picture, dict[tuple[int, int], Picture]] = WeakKeyDictionary()
"""A group's signs share one command, so each size is made once, and forgotten with the command."""


async def with_small_pictures(command: Command, card: Capabilities) -> Command:
    size = (card.width, card.height) if card.size_known else _ANY_PANEL
    return await in_turn(command.with_contents, lambda content: _with_small_picture(content, size))


def _with_small_picture(content: Content, size: tuple[int, int]) -> Content:
    if not isinstance(large := content.body, Picture):
        return content
    from ..drawing.pictures import reduced

    sizes = _made.setdefault(large, {})
    if size not in sizes:
        try:
            sizes[size] = Picture(reduced(large, *size))
        except SignError:
            # Laying it out reports that, with the key at fault.
            return content
    small = sizes[size]
    return replace(
        content, body=small, source={**content.source, "picture": base64.b64encode(small.data).decode()}
    )

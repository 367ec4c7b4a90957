"""The message that the card shows by itself when we go silent."""

import math
from functools import partial

from ..basics.errors import CardRefusedError, GaveWayError, SignError, UnreachableError
from ..commands.content import Content, Piece, Text
from .context import Context, steady
from .display import Display
from .stored import Stored
from .watch import Watch

_SIGNS_OF_LIFE = 3
"""In each `after`, so that one may be lost."""


class FallbackKeeper:
    def __init__(self, context: Context, watch: Watch, display: Display, stored: Stored) -> None:
        self._context = context
        self._watch = watch
        self._display = display
        self._stored = stored
        self._armed_for = 0
        self._next = math.inf

    @property
    def due(self) -> float:
        return max(self._next, self._display.ready_at)

    async def arm(self) -> None:
        """Once for each meeting with the card. Also takes away one that is no longer configured."""
        context, fallback = self._context, self._context.settings.fallback
        if self._armed_for == self._watch.meetings or not (fallback or context.card.flash_notes):
            return
        try:
            view = None
            if fallback:
                content = Content(Text((Piece(fallback.text),)))
                view = (await self._stored.compose(content, context.driver.capabilities.screen)).view
                self._next = steady() + fallback.after / _SIGNS_OF_LIFE
            after = fallback.after if fallback else 0
            await self._stored.write(partial(context.driver.flash.set_fallback, view, after))
        except GaveWayError:
            return
        except UnreachableError:
            raise
        except SignError as error:
            context.log.error("Cannot set the fallback message: %s", error)
        self._armed_for = self._watch.meetings

    async def hold_off(self) -> None:
        if (fallback := self._context.settings.fallback) and steady() >= self.due:
            self._next = steady() + fallback.after / _SIGNS_OF_LIFE
            try:
                await self._context.driver.flash.keep_alive()
            except CardRefusedError:
                self._watch.poll_soon()
            self._display.rest()

"""The message that the card shows by itself when we go silent."""

import math
from functools import partial

from ..basics.errors import CardRefusedError, SignError, UnreachableError
from ..commands.content import Content, Piece, Text
from .contact import Contact
from .context import Context, steady
from .display import Display
from .flash_jobs import Job, compose_stored
from .flash_queue import FlashQueue

_SIGNS_OF_LIFE = 3
"""In each `after`, so that one may be lost."""


class FallbackMessage:
    """Puts the configured fallback on the card, and holds it off while we are there."""

    def __init__(self, context: Context, contact: Contact, display: Display, flash: FlashQueue) -> None:
        self.keep_alive_due = math.inf
        self._context = context
        self._contact = contact
        self._display = display
        self._flash = flash
        self._armed_for = 0

    @property
    def arming_due(self) -> bool:
        """Once for each meeting with the card. It also takes away one that is no longer configured."""
        concerned = self._context.settings.fallback is not None or self._flash.has_notes
        return concerned and self._armed_for != self._contact.meetings

    async def arm(self) -> None:
        context, fallback, view = self._context, self._context.settings.fallback, None
        try:
            if fallback:
                content = Content(Text((Piece(fallback.text),)))
                view = (await compose_stored(context, content, context.driver.capabilities.screen)).view
                self.keep_alive_due = steady() + fallback.after / _SIGNS_OF_LIFE
            run = partial(context.driver.flash.set_fallback, view, fallback.after if fallback else 0)
            await self._flash.write(Job("fallback", run, changes_files=True))
        except UnreachableError:
            raise
        except SignError as error:
            context.log.error("Cannot set the fallback message: %s", error)
        finally:
            self._display.ram_changed()
        self._armed_for = self._contact.meetings

    async def keep_alive(self) -> None:
        fallback, started = self._context.settings.fallback, steady()
        try:
            await self._context.driver.flash.keep_alive()
        except CardRefusedError:
            self._contact.poll_soon()
        self.keep_alive_due = started + fallback.after / _SIGNS_OF_LIFE if fallback else math.inf
        self._display.ram_changed()
        self._display.rest()

"""A stored message that shows when the live areas, which we keep alive, time out.

Alone on the card, it is an ordinary program, and a blank area covers it while we have nothing to show.
Beside other programs it must not take turns with them: it then has no weekdays, and is locked while live
areas cover it. Should a card not play a locked program out of its days, the screen goes blank instead.
"""

from contextlib import suppress

from ...basics.errors import CardRefusedError
from ...basics.geometry import Rect
from ...card.flash import Writing
from ...card.views import View
from .channel import BxChannel
from .commands import GetStatus, LockProgram
from .files.programs import EVERY_DAY, FALLBACK
from .program_files import ProgramFiles
from .screen import BxScreen

_NOTE = "fallback"


class Fallback:
    def __init__(self, channel: BxChannel, screen: BxScreen, program_files: ProgramFiles) -> None:
        self._channel = channel
        self._screen = screen
        self._program_files = program_files
        self._content: tuple[View, Rect] | None = None
        self._needs_lock = False
        self._has_lock: bool | None = False
        """None where the card may have it either way."""
        self._chosen: str | None = None

    async def set(self, view: View, rect: Rect, writing: Writing) -> None:
        self._content = view, rect
        await self.settle(writing)

    async def settle(self, writing: Writing) -> None:
        """Suit it to the other programs."""
        if not self._content:
            return
        status = await self._channel.request(GetStatus()) if self._channel.answers_status else None
        there = await self._program_files.has(FALLBACK)
        alone = status is not None and status.programs <= (_NOTE in writing.notes if there is None else there)
        covered = bool(status and status.holdings and status.holdings.areas)
        if alone:
            self._screen.cover = self._content[1]
            if not covered:
                await self._screen.cover_up()
        await self._program_files.put(FALLBACK, *self._content, writing, weekdays=EVERY_DAY if alone else 0)
        writing.notes[_NOTE] = FALLBACK
        self._needs_lock = not alone
        self._has_lock = False if status and not covered and status.playing != FALLBACK else None
        await self.follow(live=self._screen.has_content)
        if not alone:
            await self._screen.uncover()

    async def take_away(self, writing: Writing) -> None:
        if _NOTE in writing.notes:
            await self._lock(None)
            await self._program_files.remove(FALLBACK, writing)
            del writing.notes[_NOTE]
        await self._screen.uncover()
        self._content = None
        self._needs_lock = self._has_lock = False

    async def follow(self, *, live: bool) -> None:
        """Hold the lock while there is live content, and leave it to the user's choice otherwise."""
        wanted = live and self._needs_lock
        if self._has_lock != wanted:
            self._has_lock = None
            try:
                await self._lock(FALLBACK if wanted else self._chosen)
            except CardRefusedError:
                # Someone else has deleted the program, which must not hold up live content.
                with suppress(CardRefusedError):
                    await self._lock(None)
            self._has_lock = wanted

    async def choose(self, name: str | None) -> None:
        """The card has one lock, so the user's choice waits while the fallback needs it."""
        await self._lock(name)
        self._chosen, self._has_lock = name, False
        await self.follow(live=self._screen.has_content)

    async def forget_choice(self, name: str) -> None:
        if self._chosen == name:
            await self.choose(None)

    async def _lock(self, name: str | None) -> None:
        await self._channel.request(LockProgram(store=0, locked=name is not None, name=name or "P000"))

"""Keeps a card to the one stored program that was chosen."""

from ..basics.errors import CardRefusedError, InvalidError, UnsupportedError
from ..card.driver import Reading
from .contact import Contact
from .context import Context
from .display import Display
from .wanted import Wanted

_MOST_CORRECTIONS = 3


class ProgramChoice:
    """The choice lives in the card's RAM, so it is made again whenever the card may have lost it."""

    def __init__(self, context: Context, wanted: Wanted, contact: Contact, display: Display) -> None:
        self._context = context
        self._wanted = wanted
        self._contact = contact
        self._display = display
        self._made_at_survey = 0
        self._reading_then: Reading | None = None
        self._corrections = 0

    @property
    def due(self) -> bool:
        if (slot := self._wanted.state.program) is None:
            return False
        if self._made_at_survey != self._contact.surveys:
            return True
        reading = self._contact.reading
        plays_another = reading is not self._reading_then and reading.program not in (None, slot)
        return plays_another and not self._display.staged and self._corrections < _MOST_CORRECTIONS

    async def choose(self, slot: int | None) -> None:
        await self._context.driver.flash.choose(slot)
        self._wanted.choose_program(slot)
        self._corrections = 0
        self._made()

    async def choose_again(self) -> None:
        slot = self._wanted.state.program
        try:
            await self._context.driver.flash.choose(slot)
        except (InvalidError, UnsupportedError) as error:
            self._context.log.warning("No longer keeping to program %s: %s", slot, error)
            self._wanted.choose_program(None)
        except CardRefusedError as error:
            self._context.log.warning("Cannot play program %s: %s", slot, error)
        self._corrections = self._corrections + 1 if self._made_at_survey == self._contact.surveys else 0
        self._made()

    def _made(self) -> None:
        self._made_at_survey, self._reading_then = self._contact.surveys, self._contact.reading
        self._display.ram_changed()

"""Plays the stored programs."""

from typing import Any

from PIL import Image

from signcore.card.wire import Done, Record
from signcore.families.bx.commands import LockProgram
from signcore.families.bx.errors import Refusal
from signcore.families.bx.files.programs import LOGO, ProgramFile
from signcore.families.bx.models import Model

from ..card import VirtualCard
from ..quirks import Quirk
from .flash import Flash
from .geometry import check_layout, check_units
from .markup import Markup
from .motion import Motion
from .refusal import require


class Programs:
    """The logo plays once after power-up. Then the locked program plays, or all that are due in turn."""

    def __init__(self, card: VirtualCard, flash: Flash, model: Model, markup: Markup) -> None:
        self._clock = card.clock
        self._card = card
        self._flash = flash
        self._model = model
        self._markup = markup
        self._locked = flash.kept.locked_program
        logo = flash.contents.get(LOGO)
        self._logo = logo if isinstance(logo, ProgramFile) else None
        self._turns: dict[str, ProgramFile] = {}
        self._turns_began = self._started = self._clock()

    def check(self, program: ProgramFile) -> None:
        require(len(program.areas) <= self._model.program_areas, Refusal.OUT_OF_MEMORY)
        check_layout([area.rect for area in program.areas], self._flash.screen)
        for area in program.areas:
            check_units(area, self._model)
            self._markup.check_fonts(area)

    def answer(self, request: Any) -> Record | None:
        if not isinstance(request, LockProgram):
            return None
        require(not request.locked or request.name in self._flash.programs, Refusal.NO_FILE)
        self._locked = request.name if request.locked else None
        if request.store:
            self._flash.keep(locked_program=self._locked)
        return Done()

    def _seconds(self, program: ProgramFile) -> float:
        motions = (Motion(area, self._markup) for area in program.areas)
        return program.seconds or max((motion.seconds for motion in motions), default=1) * max(
            program.times, 1
        )

    def playing(self) -> tuple[str, ProgramFile, float] | None:
        """The program's name, the program, and the seconds since its turn began."""
        now = self._clock()
        if self._logo:
            logo_ends = self._started + self._seconds(self._logo)
            if now < logo_ends:
                return LOGO, self._logo, now - self._started
            self._logo = None
        stored, local = self._flash.programs, self._card.local_time()
        if self._locked in stored:
            plays = stored[self._locked].is_due(local) or not self._card.has(Quirk.LOCK_KEEPS_DAYS)
            turns = {self._locked: stored[self._locked]} if plays else {}
        else:
            turns = {name: program for name, program in stored.items() if program.is_due(local)}
        if turns != self._turns:
            self._turns, self._turns_began = turns, now
        if not turns:
            return None
        lengths = {name: self._seconds(program) for name, program in turns.items()}
        seconds = (now - self._turns_began) % sum(lengths.values())
        for name, length in lengths.items():  # noqa: B007 - the loop stops at the one that plays
            if seconds < length:
                break
            seconds -= length
        return name, turns[name], seconds

    def draw(self, image: Image.Image) -> bool:
        """Says whether a program plays."""
        if not (playing := self.playing()):
            return False
        _, program, seconds = playing
        for area in program.areas:
            image.paste(Motion(area, self._markup).at(seconds), (area.x, area.y))
        return True

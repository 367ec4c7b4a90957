"""Turns the parts of a command that concern the card's flash into jobs."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import time
from functools import partial

from ..basics.background import in_turn
from ..basics.errors import InvalidError, SignError, UnreachableError, UnsupportedError
from ..basics.geometry import Rect
from ..basics.window import Window
from ..card.driver import scale
from ..card.flash import StoredProgram, Writing
from ..card.views import Scene
from ..commands.content import Content
from ..commands.model import Command, Store
from ..composing.composed import Composed
from ..composing.composer import compose
from ..composing.preparing import with_defaults
from ..planning.changes import check_zone
from ..planning.plan import Source
from .card_record import CardRecord
from .contact import Contact
from .context import Context
from .display import Display
from .glyph_upload import GlyphUpload
from .program_choice import ProgramChoice
from .results import Ticket
from .wanted import Wanted


@dataclass(frozen=True)
class Job:
    """One piece of work on the card's flash, named by its key in the command."""

    key: str
    run: Callable[[Writing], Awaitable[None]]
    vet: Callable[[Mapping[str, str]], Awaitable[None]] | None = None
    """Asks the card whether `run` could succeed, given the flash notes. Changes nothing."""
    changes_files: bool = False
    shows: Scene | None = None
    """What it stores, for the preview of a dry run."""


async def compose_stored(context: Context, content: Content, rect: Rect) -> Composed:
    now = context.now().local
    content = with_defaults(content, context.settings).anchored(now)
    return await in_turn(partial(compose, content, rect, context.driver, now, may_draw=True, stored=True))


class FlashJobs:
    """Makes jobs, after every check that needs no word with the card."""

    def __init__(
        self,
        context: Context,
        wanted: Wanted,
        record: CardRecord,
        contact: Contact,
        display: Display,
        choice: ProgramChoice,
    ) -> None:
        self._context = context
        self._driver = context.driver
        self._flash = context.driver.flash
        self._wanted = wanted
        self._record = record
        self._contact = contact
        self._display = display
        self._choice = choice

    async def for_command(self, command: Command, ticket: Ticket) -> list[Job]:
        """Raises a `SignError` if the card could not do them."""
        flash, jobs = self._flash, []
        if command.store:
            jobs.append(await self._store(command.store, ticket.warnings))
        if command.program is not None:
            jobs.append(self._program(None if command.program == "all" else command.program, command.store))
        if (batch := command.batch) is not None:
            if not flash.has_batches:
                raise UnsupportedError("this card has no batch files", "batch")
            jobs.append(Job("batch", partial(self._run_batch, batch), lambda _: flash.vet_batch(batch)))
        if (periods := command.power_schedule) is not None:
            try:
                flash.check_power_schedule(periods)
            except SignError as error:
                raise type(error)(f"power_schedule: {error.message}", "power_schedule") from None
            jobs.append(Job("power_schedule", partial(self._schedule_power, periods, ticket.serial)))
        if (levels := command.brightness_schedule) is not None:
            if not flash.has_brightness_schedule:
                raise UnsupportedError("this card has no brightness table", "brightness_schedule")
            jobs.append(Job("brightness_schedule", partial(self._schedule_brightness, levels, ticket.serial)))
        if command.glyphs is not None:
            jobs.append(Job("glyphs", partial(self._glyphs, command.glyphs), changes_files=True))
        return jobs

    async def _glyphs(self, wanted: bool, writing: Writing) -> None:
        card = (await asyncio.to_thread(self._context.load_maintainer))(self._driver)
        upload = await GlyphUpload.for_card(card, removing=not wanted)
        if (upload.missing or upload.outdated) if wanted else upload.files:
            await upload.check_room()
            writing.spend()
            await (upload.run() if wanted else upload.remove())
            # The next command may be checked before the card has been looked at again.
            self._driver.learn(self._driver.facts.updated(await self._driver.identify()))
            self._display.compositions.clear()
        elif set(upload.present) != {font.glyph_set for font in self._driver.capabilities.glyph_fonts}:
            self._contact.look_again()

    def _check_slot(self, slot: int, key: str) -> None:
        if slot not in (slots := self._flash.slots):
            raise InvalidError(f"{key}: this card's slots are {slots[0]} to {slots[-1]}", key)

    async def _store(self, store: Store, warnings: list[str]) -> Job:
        self._check_slot(store.slot, "store.slot")
        if store.content is None:
            return Job("store", partial(self._remove, store.slot), changes_files=True)
        check_zone(store.zone, self._context.settings.zone_names)
        if error := self._display.compositions.misfit(store.zone or ""):
            raise error
        rect = self._display.compositions.rect_of(store.zone or "")
        try:
            self._flash.check_window(store.window)
            if store.dates and not self._flash.has_dates:
                raise UnsupportedError("this card cannot keep a program to dates", "first_day")
            composed = await compose_stored(self._context, store.content, rect)
        except SignError as error:
            raise type(error)(error.message, f"store.{error.field}" if error.field else "store") from None
        warnings += (*composed.warnings, *self._display.compositions.narrowing(store.zone or ""))
        program = StoredProgram(store.slot, rect, composed.view, store.window, store.dates)
        run, vet = partial(self._flash.store, program), partial(self._flash.vet_store, program)
        return Job("store", run, vet, changes_files=True, shows={rect: composed.view})

    async def _remove(self, slot: int, writing: Writing) -> None:
        await self._flash.remove(slot, writing)
        if self._wanted.state.program == slot:
            self._wanted.choose_program(None)

    def _program(self, slot: int | None, store: Store | None) -> Job:
        job = Job("program", lambda _: self._choice.choose(slot))
        if slot is None:
            return job
        self._check_slot(slot, "program")
        if not store or store.slot != slot:
            return replace(job, vet=lambda _: self._flash.vet_choice(slot))
        if store.content is None:
            raise InvalidError(f"program: this command empties slot {slot}", "program")
        return job

    async def _run_batch(self, name: str, _: Writing) -> None:
        await self._flash.run_batch(name)
        if self._display.staged:
            self._contact.look_again()

    async def _schedule_power(self, periods: Sequence[Window], serial: int, writing: Writing) -> None:
        had_one = bool(self._driver.facts.power_schedule)
        await self._flash.set_power_schedule(periods, writing)
        self._driver.learn(replace(self._driver.facts, power_schedule=tuple(periods)))
        if periods:
            # Power goes on first and off last, so an OFF in the same command is the later word.
            self._wanted.drop_power_wish(serial - (self._wanted.state.power is False))
            if self._wanted.state.power is not None:
                # The card may switch as soon as it has the schedule, and that must not end the wish.
                self._record.power_read(None, may_be_ours=True)
        elif had_one:
            self._record.power_schedule_ended()
        self._contact.poll_soon()

    async def _schedule_brightness(self, levels: Mapping[time, int], serial: int, writing: Writing) -> None:
        record = self._record
        if not levels:
            await self._end_table(serial)
            return
        if not (record.table_running and record.brightness_table == levels):
            try:
                await self._flash.set_brightness_schedule(levels, writing)
            except UnreachableError:
                record.table_sent(levels, acknowledged=False)
                raise
            record.table_sent(levels, acknowledged=True)
            self._contact.poll_soon()
        self._wanted.replace_brightness_wish(None, serial)

    async def _end_table(self, serial: int) -> None:
        """Setting a level is what ends it."""
        if self._wanted.state.brightness is not None:
            return
        record, top = self._record, self._driver.top_brightness
        present = 100 if record.brightness is None else record.brightness
        await self._driver.set_brightness(scale(present, top))
        kept = record.usual_brightness if record.dimmed else present
        record.brightness_sent(present, top, Source.WISH)
        self._wanted.replace_brightness_wish(kept, serial)

"""A conversation with one card."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager

import voluptuous as vol

from signcore.basics import values
from signcore.basics.errors import AsleepError, NoReplyError, SilentModeError
from signcore.card.maintenance.maintainer import Maintainer
from signcore.card.settings import Settings
from signcore.families import FAMILIES, link_for
from signcore.families.settings_schema import parse_settings
from signcore.links.bus import Bus
from signcore.links.dial_in import NotCalledError

from ..errors import UserError
from . import terminal
from .target import Target


def settings_for(target: Target) -> Settings:
    given = {name: getattr(target, name) for name in ("connection", "protocol", "baud", "address")}
    if target.loaded:
        if extra := [name for name, value in given.items() if value is not None]:
            raise UserError(f"--{extra[0]} cannot go with -c, since the configuration gives it")
        signs = target.loaded.signs
        if target.sign not in signs:
            problem = f"There is no sign {target.sign!r}" if target.sign else "Name a sign"
            raise UserError(f"{problem} in {target.config}: {values.suggestion(target.sign or '', signs)}")
        return signs[target.sign]
    if not (target.connection and target.protocol):
        raise UserError(
            "Name the card: run `ledsign2mqtt init` first, or give -c FILE, or --connection and --protocol"
        )
    try:
        return parse_settings(given)
    except vol.Invalid as error:
        raise UserError(f"--{error.path[0]}: {error.msg}") from None


def show_address(address: int) -> str:
    return str(address) if address < 0x100 else f"0x{address:04X}"


@asynccontextmanager
async def open_bus(settings: Settings) -> AsyncIterator[Bus]:
    bus = Bus(link_for(settings), settings.connection)
    try:
        yield bus
    finally:
        await bus.close()


class Session:
    def __init__(self, bus: Bus, settings: Settings) -> None:
        self.bus = bus
        self.settings = settings
        self.driver = FAMILIES[settings.protocol].driver(bus, settings)
        self.card: Maintainer = FAMILIES[settings.protocol].maintainer(self.driver)
        self.silent = False

    async def greet(self, *, wake: bool = False, even_if_silent: bool = False) -> None:
        try:
            try:
                await self._meet(wake=wake)
            except AsleepError:
                # A card that another run left in mid-upload says the same, for a while.
                await asyncio.sleep(self.card.restart_pause)
                await self._meet(wake=wake)
        except AsleepError:
            raise UserError("The card is in standby: `card test` wakes it") from None
        except SilentModeError as error:
            self.silent = True
            if not even_if_silent:
                raise UserError(f"{error} with `card set silent=off`") from None

    async def _meet(self, *, wake: bool) -> None:
        await self._probe(wake=wake)
        self.driver.learn(await self.driver.identify())

    async def _probe(self, *, wake: bool) -> None:
        told = None
        while True:
            try:
                return await self.driver.probe(wake=wake)
            except NotCalledError as error:
                if error.message != told:
                    terminal.note(f"Waiting: {error}. Ctrl-C gives up.")
                told = error.message
            except NoReplyError as error:
                if self.driver.capabilities.sleeps and not wake:
                    raise NoReplyError(
                        f"{error}. A card in standby is silent too: `card test` wakes it"
                    ) from None
                raise

    def confirm(self, losses: Sequence[str], *, yes: bool) -> None:
        if losses and self.settings.address is None and self.bus.link.has_baud:
            losses = [*losses, "No address was given, so every card of this family on the line will do it."]
        terminal.confirm(losses, yes=yes)


@asynccontextmanager
async def connect(
    settings: Settings, *, wake: bool = False, even_if_silent: bool = False
) -> AsyncIterator[Session]:
    async with open_bus(settings) as bus:
        session = Session(bus, settings)
        await session.greet(wake=wake, even_if_silent=even_if_silent)
        yield session

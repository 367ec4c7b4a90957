"""Power, brightness and relays, with the schedules that drive them."""

from datetime import datetime, timedelta
from typing import Any

from signcore.card.wire import Done, Record
from signcore.families.bx import commands
from signcore.families.bx.commands import BY_TABLE, FORCED, OFF, ON, TOP_BRIGHTNESS
from signcore.families.bx.errors import Refusal

from ..card import VirtualCard
from ..quirks import Quirk
from .flash import Flash
from .refusal import require

_RELAYS = 8
_LEGACY_PINS = 3


class Power:
    def __init__(self, card: VirtualCard, flash: Flash) -> None:
        self._card = card
        self._flash = flash
        self._forced, self._level = flash.forced or (None, TOP_BRIGHTNESS)
        self._table_suspended = False
        self._relay_mask = 1 if card.has(Quirk.RELAY_BIT_0) else 2
        self._user_driven = flash.kept.user_driven_relays
        self._relays = [True] + [False] * (_RELAYS - 1)

    @property
    def on(self) -> bool:
        now, periods = self._card.local_time(), self._flash.kept.power_periods
        if self._forced:
            on, when = self._forced
            forced_for = timedelta(seconds=self._card.clock() - when)
            edges = (datetime.combine(now, period.off if on else period.on) for period in periods)
            if all((now - edge) % timedelta(days=1) >= forced_for for edge in edges):
                return on
        return not periods or any(period.on <= now.time() < period.off for period in periods)

    @property
    def level(self) -> int:
        now, table = self._card.local_time(), self._flash.kept.brightness_table
        return table[now.hour * 2 + now.minute // 30] if table and not self._table_suspended else self._level

    @property
    def relays(self) -> tuple[bool, ...]:
        """The first feeds the panel, and so opens with the screen off, until it is made user-driven."""
        return (
            self._relays[0] and (bool(self._user_driven & self._relay_mask) or self.on),
            *self._relays[1:],
        )

    def answer(self, request: Any) -> Record | None:
        match request:
            case commands.SetPower(power):
                require(power in (ON, OFF))
                self._forced = power == ON, self._card.clock()
            case commands.SetPowerSchedule(periods):
                require(len(periods) <= commands.MOST_POWER_PERIODS)
                require(all(period.on < period.off for period in periods), Refusal.TIME_FORMAT)
                self._flash.keep(power_periods=periods)
                self._forced = None
            case commands.CancelPowerSchedule():
                self._flash.keep(power_periods=())
            case commands.SetBrightness():
                self._set_brightness(request)
            case commands.ConfigureRelay(store, user_driven):
                self._user_driven = user_driven
                if store:
                    self._flash.keep(user_driven_relays=user_driven)
            case commands.SetRelayPins(levels, mask, spare):
                # Only its length tells the older library's form from the manual's.
                if spare:
                    self._relays[:_LEGACY_PINS] = map(bool, levels[:_LEGACY_PINS])
                elif self._user_driven & self._relay_mask and not self._card.has(Quirk.LEGACY_RELAY):
                    self._relays[0] = bool(mask & self._relay_mask)
            case commands.SetRelays(closed):
                for index, state in enumerate(closed[:_RELAYS]):
                    self._relays[index] = {0: False, 1: True}.get(state, self._relays[index])
            case _:
                return None
        if self._card.has(Quirk.KEEPS_SETTINGS):
            self._flash.forced = self._forced, self._level
        return Done()

    def _set_brightness(self, request: commands.SetBrightness) -> None:
        if request.mode == BY_TABLE:
            table = request.table[: commands.HALF_HOURS]
            require(len(table) == commands.HALF_HOURS and max(table) <= TOP_BRIGHTNESS)
            self._flash.keep(brightness_table=table)
            self._table_suspended = False
            return
        require(request.mode == FORCED and request.level <= TOP_BRIGHTNESS)
        self._level = request.level
        self._table_suspended = self._card.has(Quirk.LEVEL_KEEPS_TABLE)
        if self._flash.kept.brightness_table and not self._table_suspended:
            self._flash.keep(brightness_table=b"")

"""Power, brightness and volume."""

from collections.abc import Awaitable
from dataclasses import replace

from ..basics.errors import CardRefusedError, SignError
from ..card.driver import scale
from ..planning.schedule import Plan
from .context import Context
from .watch import Watch


class Controls:
    def __init__(self, context: Context, watch: Watch) -> None:
        self._context = context
        self._driver = context.driver
        self._card = context.card
        self._watch = watch
        self.power_on_owed = False
        """Standby looks like absence, so a power-on that was asked for goes out whatever we believe."""
        self._refused: dict[str, tuple[object, SignError]] = {}

    @property
    def refusals(self) -> dict[str, SignError]:
        return {name: error for name, (_, error) in self._refused.items()}

    def insist(self, name: str) -> None:
        self._refused.pop(name, None)

    def plan(self) -> Plan:
        """Before quiet hours or an alert override a setting that nobody gave, note what to go back to."""
        context, card = self._context, self._card
        plan = context.plan()
        if context.board.power is None and plan.power is not None:
            context.board = replace(context.board, power=card.power is not False)
        elif context.board.brightness is None and plan.brightness is not None:
            context.board = replace(
                context.board, brightness=100 if card.brightness is None else card.brightness
            )
        else:
            return plan
        return self.plan()

    async def connect(self) -> None:
        """Wakes the card if it should be lit and may be asleep."""
        wake = self._context.plan().power is True and (self.power_on_owed or self._context.asleep)
        await self._watch.connect(wake=wake)
        self.power_on_owed &= not wake
        self._refused.clear()

    async def power_on(self) -> None:
        if self._context.asleep:
            await self.connect()
        elif self.power_on_owed or self._needs("power", True):
            await self._set("power", True, self._driver.set_power(True))
            self.power_on_owed = False

    async def power_off(self) -> None:
        if self._needs("power", False) and not self._card.pulsing:
            await self._watch.mark()
            await self._set("power", False, self._driver.set_power(False))

    async def adjust(self, brightness: int | None, volume: int | None) -> None:
        if brightness is not None and self._needs("brightness", brightness):
            level = scale(brightness, self._driver.top_brightness)
            await self._set("brightness", brightness, self._driver.set_brightness(level))
            await self._watch.brightness_was_set()
        if volume is not None and self._needs("volume", volume):
            await self._set("volume", volume, self._driver.set_volume(volume))

    def _needs(self, name: str, value: object) -> bool:
        refused = name in self._refused and self._refused[name][0] == value
        return getattr(self._card, name) != value and not refused

    async def _set(self, name: str, value: object, request: Awaitable[None]) -> None:
        try:
            await request
        except CardRefusedError as error:
            self._context.log.warning("Cannot set %s: %s", name, error)
            error.field = name
            self._refused[name] = value, error
        else:
            setattr(self._card, name, value)

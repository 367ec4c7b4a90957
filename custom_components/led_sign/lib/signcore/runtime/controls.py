"""Power, brightness and volume."""

from collections.abc import Awaitable, Callable

from ..basics.errors import CardRefusedError, SignError, UnreachableError
from ..card.driver import scale
from ..planning.plan import Plan, Source
from .card_record import CardRecord
from .contact import Contact
from .context import Context
from .presence import Presence
from .wanted import Wanted


class Controls:
    """Says which of these settings differ from the plan, sends them, and remembers refusals."""

    def __init__(self, context: Context, wanted: Wanted, record: CardRecord, contact: Contact) -> None:
        self._context = context
        self._driver = context.driver
        self._wanted = wanted
        self._record = record
        self._contact = contact
        self._refused: dict[str, tuple[object, int, SignError]] = {}
        """The value, the meeting at which it was refused, and the error."""
        self._wakings_asked = self._wakings_tried = 0
        self._power_on_owed = False

    def refusal(self, name: str, value: object) -> SignError | None:
        refused = self._refused.get(name)
        return refused[2] if refused and refused[:2] == (value, self._contact.meetings) else None

    def retry_refused(self, name: str) -> None:
        self._refused.pop(name, None)

    def light_asked(self, *, explicitly: bool) -> None:
        """Standby looks like absence, so a card that sleeps is sent power-on whatever we believe."""
        if self._driver.capabilities.sleeps and self._wanted.plan().power:
            self._power_on_owed |= explicitly
            self._wakings_asked += not self._contact.awake

    def waking_due(self, plan: Plan) -> bool:
        """Whether a card that is not awake is to be tried at once, while results wait."""
        untried = self._wakings_asked > self._wakings_tried
        asleep = self._contact.presence is not Presence.OFFLINE and not self._left_to_the_card(plan)
        return bool(plan.power) and (untried or asleep)

    def _left_to_the_card(self, plan: Plan) -> bool:
        """A command might suspend a card's own schedule, so we step in only if it fails to follow it."""
        return plan.power_source is Source.SCHEDULE and self._contact.switching_by_itself

    def power_on_due(self, plan: Plan) -> bool:
        differs = self._power_on_owed or not (self._record.power is True or self._left_to_the_card(plan))
        return bool(plan.power) and differs and not self.refusal("power", True)

    def power_off_due(self, plan: Plan) -> bool:
        differs = not (self._record.power is False or self._left_to_the_card(plan))
        return plan.power is False and differs and not self.refusal("power", False)

    def brightness_due(self, plan: Plan) -> bool:
        record, source = self._record, plan.brightness_source
        if plan.brightness is None or self.refusal("brightness", plan.brightness):
            return False
        if record.table_running:
            return source is not Source.SCHEDULE
        # The card may be following a table that we do not know of, which only a command ends.
        unsent = source is Source.WISH and (record.level is None or record.brightness_table is not None)
        return unsent or record.brightness != plan.brightness

    @property
    def volume_due(self) -> bool:
        volume = self._wanted.state.volume
        return volume not in (None, self._record.volume) and not self.refusal("volume", volume)

    async def connect(self, plan: Plan) -> None:
        asked, wake = self._wakings_asked, self._should_wake(plan)
        try:
            await self._contact.connect(plan.power_source if wake else None)
        finally:
            self._wakings_tried = self._wakings_asked if self._contact.awake else asked
        self._power_on_owed &= not (wake and self._contact.awake)

    def _should_wake(self, plan: Plan) -> bool:
        if not self._driver.capabilities.sleeps or plan.power is False:
            return False
        quiet_hours = self._context.settings.quiet_hours
        if quiet_hours and quiet_hours.dark:
            # We may have darkened it just before a crash, too late to note that down.
            return True
        # A card that was only ever found lit may have been switched off by its owner.
        found_lit = plan.power_source is Source.USUAL and self._record.power is True
        alerted = any(layer.alert and layer.alert.alert.wake for layer in plan.layers.values())
        return bool(plan.power) and (alerted or not found_lit)

    async def set_power(self, on: bool, source: Source) -> None:
        def note(done: bool) -> None:
            self._record.power_sent(on if done else None, source)

        self._power_on_owed = False
        if await self._set("power", on, self._driver.set_power(on), note) and not on:
            self._contact.switched_off()
        self._context.save()

    async def adjust(self, plan: Plan) -> None:
        if plan.brightness is not None and self.brightness_due(plan):
            await self._set_brightness(plan.brightness, plan.brightness_source)
        await self.set_volume()

    async def _set_brightness(self, percent: int, source: Source) -> None:
        top = self._driver.top_brightness

        def note(done: bool) -> None:
            self._record.brightness_sent(percent if done else None, top, source)

        if source is Source.OVERRIDE:
            self._record.dimming()
            self._context.save()
        await self._set("brightness", percent, self._driver.set_brightness(scale(percent, top)), note)

    async def set_volume(self) -> None:
        if (volume := self._wanted.state.volume) is not None and self.volume_due:
            request = self._driver.set_volume(volume)
            await self._set(
                "volume", volume, request, lambda done: self._record.volume_sent(volume if done else None)
            )

    async def _set(
        self, name: str, value: object, request: Awaitable[None], note: Callable[[bool], None]
    ) -> bool:
        """`note` is told True if the card did it, and False if it may have."""
        try:
            await request
        except CardRefusedError as error:
            self._context.log.warning("Cannot set %s: %s", name, error)
            error.field = name
            self._refused[name] = value, self._contact.meetings, error
            return False
        except UnreachableError as error:
            if error.sent:
                note(False)
            raise
        note(True)
        return True

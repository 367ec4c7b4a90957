"""What a card is known to hold of power, brightness and volume."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import time

from ..card.capabilities import Facts
from ..card.driver import scale
from ..planning.habits import Habits
from ..planning.plan import Plan, Source


@dataclass
class CardRecord:
    """What the card has acknowledged or reported. None is unknown. Only its own methods change it."""

    power: bool | None = None
    power_assumed: bool = False
    """Standby was concluded from silence."""
    brightness: int | None = None
    level: int | None = None
    """The brightness that we set, on the card's own scale. A restart would undo it."""
    volume: int | None = None
    usual_power: bool | None = None
    usual_brightness: int | None = None
    """These two are what to go back to after quiet hours or an alert, where no wish says otherwise."""
    dimmed: bool = False
    """Quiet hours have set the brightness, so a reading does not show the usual one."""
    brightness_table: Mapping[time, int] | None = None
    table_running: bool = False
    """The card follows the table itself. Once quiet hours have set a level, we follow it for the card."""

    def habits(self, facts: Facts) -> Habits:
        return Habits(
            facts.power_schedule or (), self.brightness_table, self.usual_power, self.usual_brightness
        )

    def follow(self, plan: Plan) -> None:
        """What the card has, for a reason that is no passing override, becomes usual."""
        if plan.power_source is not Source.OVERRIDE and self.power == plan.power is not None:
            self.usual_power = self.power
        if plan.brightness_source is not Source.OVERRIDE and self.brightness == plan.brightness is not None:
            self.usual_brightness, self.dimmed = self.brightness, False

    def power_sent(self, on: bool | None, source: Source) -> None:
        """None if the card may or may not have heard."""
        self.power, self.power_assumed = on, False
        if source is not Source.OVERRIDE and on is not None:
            self.usual_power = on
        elif source is Source.OVERRIDE and self.usual_power is None:
            self.usual_power = True

    def power_read(self, on: bool | None, *, may_be_ours: bool) -> None:
        """`may_be_ours` if an override could have brought it about."""
        if on is not None and (
            self.usual_power is None or (self.power == self.usual_power and not may_be_ours)
        ):
            self.usual_power = on
        self.power, self.power_assumed = on, False

    def assume_standby(self) -> None:
        self.power, self.power_assumed, self.usual_power = False, True, False

    def power_schedule_ended(self) -> None:
        self.usual_power = True

    def dimming(self) -> None:
        self.dimmed = True
        if self.usual_brightness is None:
            self.usual_brightness = 100

    def brightness_sent(self, percent: int | None, top: int, source: Source) -> None:
        """None if the card may or may not have heard."""
        self.brightness, self.table_running = percent, False
        self.level = None if percent is None else scale(percent, top)
        if source is Source.WISH:
            self.brightness_table = None

    def brightness_read(self, level: int, top: int) -> None:
        if level != self.level:
            self.level = None
        if self.brightness is None or scale(self.brightness, top) != level:
            self.brightness = round(level * 100 / top)
        if not self.dimmed:
            self.usual_brightness = self.brightness

    def table_sent(self, table: Mapping[time, int], *, acknowledged: bool) -> None:
        self.brightness = self.level = None
        if acknowledged:
            self.brightness_table, self.table_running, self.dimmed = table, True, False

    def volume_sent(self, percent: int | None) -> None:
        self.volume = percent

    def forget_settings(self) -> None:
        """The card may have restarted."""
        self.brightness = self.level = self.volume = None

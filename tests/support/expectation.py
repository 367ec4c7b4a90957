"""A user who sends random commands, and keeps an idea of the sign with no help from the library."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from .rig import BERLIN, HALVES

QUIET = ("12:02", "12:05")
SCHEDULES = [("12:04", "12:02"), ("11:00", "12:06"), ("12:03", "23:00")]
TABLES = [{"07:00": 80, "23:00": 20}, {"11:00": 60, "14:00": 40}]
FOR_FLASH = {"store", "program", "power_schedule", "brightness_schedule"}
IMPOSSIBLE = [{"zone": "nowhere"}, {"say": "x" * 1100, "volume": 5}, {"store": {"slot": 9999, "text": "x"}}]
UNSURE = "unsure"


def within(hours, clock_time):
    start, end = hours
    return start <= clock_time < end if start < end else not end <= clock_time < start


def random_command(dice, word, relays, kinds):
    zone, priority = dice.choice(list(HALVES)), dice.choice(["info", "critical"])
    relay, slot, page = str(dice.choice(relays)), dice.randrange(1, 3), zone + dice.choice("12")
    start, end = dice.choice(SCHEDULES)
    passing = {"text": word, "wake": dice.random() < 0.5, "say": True, "zone": dice.choice([None, zone])}
    choices = {
        "content": [
            {"zone": zone, "text": word},
            {"zone": zone, "text": [{"text": word[0], "color": "green"}, word[1:]]},
            {"zone": zone, "progress": dice.randrange(1, 100)},
            {"zone": zone, "text": word, "lifetime": dice.choice([0.5, 20])},
            {"zone": zone, dice.choice(["clear", "release"]): True},
        ],
        "pages": [
            {"page": {"name": page, "zone": zone, "text": word, "duration": 3}},
            {"page": {"name": page, "zone": zone, "text": word, "duration": 4}},
            {"page": {"name": page, "remove": True}},
            {"turn": "next"},
        ],
        "alerts": [
            {"alert": {"name": priority, "priority": priority, "text": word, "hold": True}},
            {"alert": passing | {"priority": priority, "duration": 3, "lifetime": 9}},
            {"dismiss": "all"},
        ],
        "settings": [{"power": dice.random() < 0.7}, {"brightness": dice.choice([20, 40, 60])}],
        "relays": [
            {"relay": {relay: dice.choice(["ON", "OFF", "TOGGLE"])}},
            {"relay": {relay: {"pulse": dice.choice([0.3, 2, 25])}}},
        ],
        "other": [{"say": word}, {"text": "BAD", "relay": {relay: "ON"}, **dice.choice(IMPOSSIBLE)}],
        "schedules": [
            {"power_schedule": {"from": start, "until": end}},
            {"brightness_schedule": dice.choice(TABLES)},
        ],
        "flash": [
            {"store": {"slot": slot, "text": word, "zone": dice.choice([None, "top"])}},
            {"store": {"slot": slot, "progress": 50}},
            {"store": {"slot": slot, "remove": True}},
            {"program": dice.choice([slot, False])},
        ],
    }
    return dice.choice(choices[dice.choice(kinds)])


@dataclass
class Sent:
    command: dict[str, Any]
    at: float
    result: Any
    answered_at: float | None = None

    @property
    def error(self):
        error = self.result.done() and self.result.result().error
        return error.code if error else None

    @property
    def did_nothing(self):
        return self.error in ("invalid", "too_large", "unsupported", "standby", "flash_limit")


@dataclass
class Expectation:
    """What the sign should come to, from the commands and their results. None is no wish."""

    quiet: dict[str, Any] | None
    own: dict[str, str] = field(default_factory=dict)
    pages: dict[str, str] = field(default_factory=dict)
    alerts: dict[str, str] = field(default_factory=dict)
    power: Any = None
    brightness: Any = None
    schedule: Any = None
    table: Any = None

    def replay(self, history):
        """`history` has commands, times of day, events of refused alerts, and None for a clock jump."""
        last = None
        for entry in history:
            if isinstance(entry, Sent):
                self._take(entry)
            elif isinstance(entry, dict):
                if self.alerts.get(entry["name"]) == entry["text"]:
                    del self.alerts[entry["name"]]
            elif entry is None:
                last, self.power = None, UNSURE if self.schedule else self.power
            else:
                known = last and self.schedule not in (None, UNSURE)
                if known and within(self.schedule, last) != within(self.schedule, entry):
                    self.power = None if self.power is None else UNSURE if self._just_wished else None
                last, self._just_wished = entry, False

    _just_wished = False

    def _take(self, sent):
        command = sent.command
        if FOR_FLASH & command.keys() and not sent.did_nothing:
            self._take_schedule(command, sure=not sent.error)
        if sent.did_nothing or sent.error == "offline":
            return
        match command:
            case {"zone": zone, "lifetime": _}:
                self.own[zone] = ""
            case {"zone": zone, "text": text}:
                self.own[zone] = text if isinstance(text, str) else text[0]["text"] + text[1]
            case {"zone": zone, "progress": _}:
                self.own[zone] = "?"
            case {"zone": zone}:
                self.own.pop(zone, None)
                self.pages = {name: text for name, text in self.pages.items() if name[:-1] != zone}
            case {"page": {"name": name, "text": text}}:
                self.pages[name] = text
            case {"page": {"name": name}}:
                self.pages.pop(name, None)
            case {"alert": {"name": priority, "text": text}}:
                self.alerts[priority] = text
            case {"dismiss": _}:
                self.alerts.clear()
            case {"power": on}:
                self.power, self._just_wished = on, True
            case {"brightness": percent}:
                self.brightness = percent

    def _take_schedule(self, command, *, sure):
        if hours := command.get("power_schedule"):
            self.schedule = (hours["from"], hours["until"]) if sure else UNSURE
            self.power = None if sure else UNSURE
        if table := command.get("brightness_schedule"):
            self.table, self.brightness = (table, None) if sure else (UNSURE, UNSURE)

    def _quiet_at(self, clock_time):
        return (
            self.quiet if self.quiet and within(QUIET, clock_time) and "critical" not in self.alerts else {}
        )

    def lit_at(self, clock_time):
        """None where the commands and their results leave it open."""
        if self._quiet_at(clock_time).get("power"):
            return False
        if UNSURE in (self.power, self.schedule):
            return None
        if self.power is not None:
            return self.power
        return within(self.schedule, clock_time) if self.schedule else True

    def brightness_at(self, clock_time):
        percent = self.brightness
        if percent is None and self.table:
            starts = [start for start in self.table if start <= clock_time] or self.table
            percent = self.table[max(starts)]
        if percent in (None, UNSURE):
            return None
        return min(percent, self._quiet_at(clock_time).get("brightness", 100))

    def texts(self, zone):
        """All that the zone shows in turn, if no alert covers it."""
        return {text for name, text in self.pages.items() if name[:-1] == zone} or {self.own.get(zone, "")}


def clock_time(rig):
    return f"{datetime.fromtimestamp(rig.wall_clock(), BERLIN):%H:%M}"

"""Batch files and events, built from neutral steps."""

from collections.abc import Sequence
from typing import Any

from ...basics.errors import InvalidError, UnsupportedError
from ...basics.geometry import Rect
from ...basics.window import ALWAYS
from ...card.driver import scale
from ...card.maintenance.batches import BatchStep, EventTiming
from ...card.views import BLANK, Bitmap, View
from ...card.wire import Request
from . import commands as zk
from . import inventory, strokes
from .driver import ZkledDriver
from .fields import SURE_ZONES, TOP_BRIGHTNESS
from .file_formats import batch_name
from .programs import idle_program, make_program


async def batch_requests(driver: ZkledDriver, steps: Sequence[BatchStep]) -> list[Request[Any]]:
    """Like all batch files, it works in RAM alone."""
    zones = await inventory.read_zones(driver.channel)
    stored = {number: zone.rect for number, zone in inventory.permanent_zones(zones).items()}
    free = [number for number in inventory.free_numbers(zones) if number in SURE_ZONES]
    numbers = {rect: number for number, rect in stored.items()}
    requests: list[Request[Any]] = []
    for step in steps:
        if step.power:
            requests.append(zk.SetPower(1))
        if step.brightness is not None:
            requests.append(zk.SetBrightness(scale(step.brightness, TOP_BRIGHTNESS)))
        if step.shows:
            rect = step.shows[0]
            if rect not in numbers and free:
                numbers[rect] = number = free.pop(0)
                # In a batch file, overwriting reaches no stored zone, but that is not worth the risk.
                requests += [zk.DeleteZone(number), zk.CreateZone(number, 0, zk.Zone(rect, style=0))]
            requests += _showing(*step.shows, numbers.get(rect), stored, driver.capabilities.charset.encoding)
        requests += [zk.SetOutput(number - 1, closed) for number, closed in step.relays.items()]
        volume = step.say.volume if step.say and step.say.volume is not None else step.volume
        if volume is not None:
            requests.append(zk.SetVolume(volume))
        if step.say:
            requests.append(driver.speak_request(step.say))
        if step.power is False:
            requests.append(zk.SetPower(0))
    return requests


def _showing(
    rect: Rect, view: View, number: int | None, stored: dict[int, Rect], encoding: str
) -> list[Request[Any]]:
    drawn = isinstance(view, Bitmap) or (number is None and strokes.stands_still(view, rect))
    requests: list[Request[Any]] = []
    for other, taken in stored.items():
        if taken.overlaps(rect) and (drawn or other != number):
            requests += [make_program(BLANK, other, encoding), idle_program(other)]
    if drawn:
        return requests + strokes.drawing(rect, view, None, encoding)
    if number is None:
        raise UnsupportedError("the card's stored zones leave no zone free for moving text")
    return [*requests, make_program(view, number, encoding)]


def event_requests(event: str, batches: Sequence[str], timing: EventTiming) -> list[Request[Any]]:
    if event not in zk.EVENTS:
        raise InvalidError(f"the events are {', '.join(zk.EVENTS)}, not {event}")
    names, commands = tuple(map(batch_name, batches)), zk.EVENTS[event]
    takes = {"boot": (), "silence": ("after",)}.get(event, ("at", "days"))
    for option, value in vars(timing).items():
        if value is not None and option not in takes:
            raise InvalidError(f"--{option} does not go with the event {event}")
    if takes and getattr(timing, takes[0]) is None:
        raise InvalidError(f"the event {event} needs --{takes[0]}")
    setting: Request[Any]
    if timing.at is not None:
        timer = zk.SetFirstTimerEvent if commands.set is zk.SetFirstTimerEvent else zk.SetSecondTimerEvent
        if timing.at.second:
            raise InvalidError("--at: the card counts whole minutes")
        setting = timer(sum(1 << day for day in timing.days or ALWAYS.days), timing.at, names)
    else:
        setting = zk.SetBootEvent(names) if timing.after is None else zk.SetSilenceEvent(timing.after, names)
    return [setting, commands.switch(1)]

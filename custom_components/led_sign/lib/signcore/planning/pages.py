"""Which page has its turn."""

from collections.abc import Sequence

from ..commands.content import NOTHING
from .wanted_state import Moment, StoredPage, Turn, WantedState, ZoneContent


def current_turn(wanted: WantedState, zone: str, now: Moment) -> Turn | None:
    """The turn that is under way in a zone, or else a new one. None if no page is due."""
    if zone in wanted.pins:
        return Turn(wanted.pins[zone])
    turn = wanted.turns.get(zone)
    unfinished = turn and (turn.ends is None or now.steady < turn.ends)
    if turn and unfinished and wanted.pages[turn.page].page.window.contains(now.local):
        return turn
    following = neighbour(wanted, zone, turn.page if turn else None, 1, now)
    return Turn(following.page.name) if following else None


def neighbour(wanted: WantedState, zone: str, name: str | None, step: int, now: Moment) -> StoredPage | None:
    """The next page that is due, forwards or backwards from the named one."""
    pages = wanted.ordered_pages(zone)[::step]
    after = next((index + 1 for index, stored in enumerate(pages) if stored.page.name == name), 0)
    return next(
        (stored for stored in pages[after:] + pages[:after] if stored.page.window.contains(now.local)), None
    )


def without_pages(wanted: WantedState, names: Sequence[str], now: Moment) -> WantedState:
    """A zone whose pages all go is left blank, not given back to the stored programs."""
    for name in names:
        zone = wanted.pages[name].zone
        turns = dict(wanted.turns)
        if zone in turns and turns[zone].page == name:
            del turns[zone]
            if (following := neighbour(wanted, zone, name, 1, now)) and following.page.name != name:
                turns[zone] = Turn(following.page.name)
        wanted = wanted._replace(
            pages={key: stored for key, stored in wanted.pages.items() if key != name},
            pins={key: pinned for key, pinned in wanted.pins.items() if pinned != name},
            zones={zone: ZoneContent(NOTHING), **wanted.zones},
            turns=turns,
        )
    return wanted

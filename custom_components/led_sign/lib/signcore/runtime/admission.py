"""Checks a whole command against a card, and only then lets any of it take effect."""

from datetime import datetime

from ..basics.background import in_turn
from ..basics.errors import ExpiredError, OfflineError, SignError
from ..card.views import Bitmap, Scene
from ..commands.model import Command
from ..composing.composed import Composed
from ..drawing.preview import Snapshot
from ..planning.changes import Change
from ..planning.plan import WHOLE_SCREEN, Layer
from ..planning.wanted_state import Moment
from .abilities import check_abilities
from .clock import check_own_clock
from .inbox import Waiting
from .one_shots import LONGEST_WAIT
from .parts import Parts
from .presence import Presence
from .results import Ticket
from .small_pictures import with_small_pictures
from .staged import drawing_order

_MAY_GO_UNSPOKEN = f"say: the card is offline: the alert is spoken only if it is back within {LONGEST_WAIT} s"


def snapshot(parts: Parts, scene: Scene, brightness: int | None) -> Snapshot:
    local, screen = parts.context.now().local.replace(tzinfo=None), parts.context.driver.capabilities.screen
    return Snapshot(scene, screen, 100 if brightness is None else brightness, local)


async def admit(parts: Parts, waiting: Waiting) -> bool:
    """Raises a `SignError` if nothing was done. Says whether the command brought anything pressing."""
    command, ticket, received = waiting
    if command.not_after:
        _check_in_time(command.not_after, parts.context.now())
    if command.has_picture:
        command = await with_small_pictures(command, parts.context.driver.capabilities)
    ticket.warnings += check_abilities(command, parts.context.driver)
    card = parts.context.driver.capabilities
    fills_screen = not parts.context.settings.zones or command.alert or command.store
    if not card.size_known and parts.contact.surveys and fills_screen:
        ticket.warnings.append(card.size_warning)
    now, before = parts.wanted.now(), parts.wanted.state
    if command.sync_clock:
        check_own_clock(now)
    offline = parts.contact.presence is Presence.OFFLINE
    unturned = offline and bool(command.turn) and not command.dry_run
    if unturned:
        command = command._replace(turn=None)

    change = parts.wanted.change_for(command, now)
    layers = _new_layers(command, change, parts.context.settings.zone_names[0])
    await _check_content(parts, layers, now, ticket)
    jobs = await parts.flash_jobs.for_command(command, ticket)
    if jobs:
        parts.flash.check_room(jobs)
        # A job that is alone fails just as harmlessly when its turn comes.
        if command.dry_run or len(jobs) > 1 or change.keys or parts.one_shots.actions(command):
            await parts.flash.vet(jobs)

    # Nothing below waits, so the command takes effect whole, on the newest state.
    if parts.wanted.state is not before:
        change = parts.wanted.change_for(command, parts.wanted.now())
    actions = parts.one_shots.actions(command)
    ticket.warnings += change.warnings
    if command.dry_run:
        stored = None if layers else next((job.shows for job in jobs if job.shows), None)
        ticket.scene = stored or await _rehearse(parts, change, layers)
        ticket.preview = await in_turn(snapshot(parts, ticket.scene, change.wanted.brightness).png)
        return False
    _commit(parts, command, change, ticket)
    parts.one_shots.add(actions, ticket, received)
    parts.flash.add(jobs, ticket)
    if unturned:
        ticket.add_part()
        ticket.fail(OfflineError(f"the card is offline: {parts.contact.problem}", "turn"))
    if offline and command.alert and command.alert.say and not command.alert.hold:
        ticket.warnings.append(_MAY_GO_UNSPOKEN)
    return bool(actions or command.alert or command.dismiss or command.power)


def _check_in_time(not_after: datetime, now: Moment) -> None:
    late = now.unix - not_after.replace(tzinfo=not_after.tzinfo or now.local.tzinfo).timestamp()
    if late > 0:
        raise ExpiredError(
            f"not_after: the command came {late:.1f} s too late, and nothing was done", "not_after"
        )


def _commit(parts: Parts, command: Command, change: Change, ticket: Ticket) -> None:
    parts.wanted.commit(change, ticket.serial)
    for key in change.keys:
        parts.results.claim(key, ticket)
        parts.controls.retry_refused(key[0])
    parts.display.retry_refused()
    if command.content and parts.contact.blind and parts.display.has(command.content):
        parts.contact.doubt_screen()
    if command.release:
        parts.display.sweep()
    if command.power or (command.alert and command.alert.wake):
        parts.controls.light_asked(explicitly=bool(command.power and change.wanted.power))


def _new_layers(command: Command, change: Change, default_zone: str) -> list[tuple[str, Layer]]:
    """The content that a command brings, with its zone, lowest first."""
    wanted, layers = change.wanted, []
    if command.content:
        zone = command.zone or default_zone
        layers.append((zone, Layer(wanted.zones[zone].content)))
    if command.page and command.page.content:
        stored = wanted.pages[command.page.name]
        layers.append((stored.zone, Layer(stored.content, page=command.page.name)))
    if command.alert:
        queued = next(queued for queued in wanted.alerts if ("alert", queued.name) == change.keys[-1])
        layers.append((queued.alert.zone or WHOLE_SCREEN, Layer(queued.alert.content, alert=queued)))
    return layers


async def _check_content(parts: Parts, layers: list[tuple[str, Layer]], now: Moment, ticket: Ticket) -> None:
    display = parts.display
    for zone, layer in layers:
        outcome = await display.compositions.wait_for(
            layer, zone, now, may_draw=display.may_draw(zone, layer.content)
        )
        if isinstance(outcome, SignError):
            within = "page." if layer.page else "alert." if layer.alert else ""
            raise type(outcome)(outcome.message, f"{within}{outcome.field}" if outcome.field else None)
        ticket.warnings += outcome.warnings


async def _rehearse(parts: Parts, change: Change, new: list[tuple[str, Layer]]) -> Scene:
    """The sign with the command's content in view, whatever would cover it now."""
    now, compositions = parts.context.now(), parts.display.compositions
    layers = parts.wanted.plan(now, change.wanted).layers
    for zone, layer in new:
        layers = {} if WHOLE_SCREEN in (zone, *layers) else layers
        layers[zone] = layer
    scene: Scene = {}
    for zone in drawing_order(layers):
        drawings = sum(isinstance(view, Bitmap) for view in scene.values())
        may_draw = drawings < parts.context.driver.capabilities.max_drawings
        outcome = await compositions.wait_for(layers[zone], zone, now, may_draw=may_draw)
        if isinstance(outcome, Composed):
            scene[compositions.rect_of(zone)] = outcome.lit or outcome.view
    return scene

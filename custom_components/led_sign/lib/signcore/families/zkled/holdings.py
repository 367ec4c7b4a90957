"""All that a card stores, as files. A zone or an event is a batch file of the commands that set it up."""

from dataclasses import replace
from typing import Any

from ...basics.errors import InvalidError, UnsupportedError
from ...card.maintenance.files import FIRMWARE, CardFile, DamagedError, Progress, Upload
from ...card.wire import MalformedError, Request
from . import commands as zk
from . import inventory, transfer
from .channel import ZkledChannel
from .fields import PERMANENT
from .file_formats import FONT_NUMBERS, PICTURE_NUMBERS, batch_name, pack_batch, unpack_batch

FONT, PICTURE, BATCH, ZONE, EVENT = "font", "picture", "batch", "zone", "event"
KINDS = (FONT, PICTURE, BATCH, ZONE, EVENT, FIRMWARE)

_NUMBERS = {FONT: FONT_NUMBERS, PICTURE: PICTURE_NUMBERS, ZONE: range(1, 0xFFFF)}


def number(kind: str, name: str | int) -> int:
    valid = _NUMBERS[kind]
    if not (str(name).isascii() and str(name).isdigit() and int(name) in valid):
        raise InvalidError(f"a ZkLED {kind} is numbered from {valid[0]} to {valid[-1]}, not {name}")
    return int(name)


def _event(name: str) -> zk.EventCommands:
    if name not in zk.EVENTS:
        raise InvalidError(f"the events are {', '.join(zk.EVENTS)}, not {name}")
    return zk.EVENTS[name]


def _words(name: bytes) -> str:
    return name.split(b"\0")[0].decode("gbk", "replace")


async def list_files(channel: ZkledChannel) -> list[CardFile]:
    files = []
    for font in await inventory.listed(channel, zk.CountFonts(), zk.GetFontId):
        face = await channel.optional(zk.GetFontDetails(font.value))
        details = f"{face.width}x{abs(face.height)} {_words(face.name)}".strip() if face else ""
        files.append(CardFile(FONT, str(font.value), None, details, readable=False))
    for picture in await inventory.listed(channel, zk.CountPictures(), zk.GetPictureId):
        header = await channel.optional(zk.GetPictureDetails(picture.value))
        details = f"{header.width}x{abs(header.height)}" if header else ""
        files.append(CardFile(PICTURE, str(picture.value), None, details, readable=False))
    for batch in await inventory.listed(channel, zk.CountBatches(), zk.GetBatchName):
        part = await channel.optional(zk.ReadBatch(zk.BEGINNING, batch.name))
        size = part.step.size if part and isinstance(part.step, zk.Begin) else None
        files.append(CardFile(BATCH, _words(batch.name), size))
    for each, zone in inventory.permanent_zones(await inventory.read_zones(channel)).items():
        programs, (x, y, width, height) = await inventory.stored_programs(channel, each), zone.rect
        details = f"{width}x{height} at {x},{y}, programs: {', '.join(map(str, programs)) or 'none'}"
        files.append(CardFile(ZONE, str(each), None, details, readable=all(programs.values())))
    for name, commands in zk.EVENTS.items():
        if event := await channel.optional(commands.get()):
            details = f"runs {', '.join(map(_words, event.names))}{'' if event.enabled else ' (off)'}"
            files.append(CardFile(EVENT, name, None, details))
    return files


async def read_file(channel: ZkledChannel, file: CardFile, progress: Progress) -> bytes:
    if file.kind == BATCH:
        if (data := await transfer.read_batch(channel, batch_name(file.name), progress)) is None:
            raise DamagedError(f"{file.path} came back damaged")
        return data
    if file.kind not in (ZONE, EVENT):
        raise UnsupportedError(f"a ZkLED card does not give back a {file.kind}")
    data = pack_batch(await _setup(channel, file.kind, file.name))
    progress(len(data))
    return data


async def _setup(channel: ZkledChannel, kind: str, name: str) -> list[Request[Any]]:
    if kind == EVENT:
        commands = _event(name)
        event = await channel.request(commands.get())
        if isinstance(event, zk.SilenceEvent):
            event = replace(event, seconds=event.likely_seconds)
        return [commands.set.unpack(event.pack()[1:]), commands.switch(event.enabled)]
    zone = number(ZONE, name)
    requests: list[Request[Any]] = [zk.CreateZone(zone, 1, await channel.request(zk.GetZone(zone)))]
    for each, program in (await inventory.stored_programs(channel, zone)).items():
        if program is None:
            raise DamagedError(f"the card does not give back program {each} of zone {zone}")
        requests.append(replace(program, slot=replace(program.slot, style=program.slot.style | PERMANENT)))
    return requests


def deletion(kind: str, name: str) -> Request[Any]:
    if kind == BATCH:
        return zk.DeleteBatch(batch_name(name))
    if kind == EVENT:
        return _event(name).clear()
    if kind not in _NUMBERS:
        raise InvalidError(f"a ZkLED card cannot delete a {kind}")
    return {FONT: zk.DeleteFont, PICTURE: zk.DeletePicture, ZONE: zk.DeleteZone}[kind](number(kind, name))


async def send_file(channel: ZkledChannel, upload: Upload, progress: Progress) -> None:
    """The card checks each upload against its CRC-32. What can be read back is compared as well."""
    kind, name, data = upload.kind, upload.name, upload.data
    if kind not in KINDS:
        raise InvalidError(f"a ZkLED card takes {', '.join(KINDS)}, not {kind}")
    if not data:
        raise InvalidError(f"{upload.path} is empty")
    if kind == FIRMWARE:
        await transfer.send(channel, zk.UploadFirmware, None, data, progress=progress)
    elif kind in (FONT, PICTURE):
        command, find = (zk.UploadFont, zk.FindFont) if kind == FONT else (zk.UploadPicture, zk.FindPicture)
        await transfer.send(
            channel, command, number(kind, name), data, delete=deletion(kind, name), progress=progress
        )
        await channel.request(find(number(kind, name)))
    elif kind == BATCH:
        await transfer.send(
            channel, zk.UploadBatch, batch_name(name), data, delete=deletion(kind, name), progress=progress
        )
        if not await transfer.has_batch(channel, batch_name(name), data):
            raise DamagedError(f"{upload.path} does not read back as it was sent")
    else:
        await _set_up(channel, upload)
        progress(len(data))


async def _set_up(channel: ZkledChannel, upload: Upload) -> None:
    try:
        requests = unpack_batch(upload.data)
    except MalformedError as error:
        raise InvalidError(f"{upload.path} is damaged: {error}") from None
    if not requests or not all(_belongs(request, upload) for request in requests):
        raise InvalidError(f"{upload.path} holds commands that are not for that {upload.kind}")
    for request in requests:
        await channel.request(request)
    if len(await _setup(channel, upload.kind, upload.name)) != len(requests):
        raise DamagedError(f"{upload.path} does not read back as it was sent")


def _belongs(request: Request[Any], upload: Upload) -> bool:
    """Or a file called zone/1 could reset the card, with nobody asked."""
    if upload.kind == EVENT:
        return type(request) in (_event(upload.name).set, _event(upload.name).switch)
    zone = number(ZONE, upload.name)
    if isinstance(request, zk.Program):
        return request.slot.zone == zone
    return isinstance(request, zk.CreateZone) and request.zone == zone

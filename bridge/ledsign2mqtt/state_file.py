"""The file in which the bridge remembers wanted state."""

import asyncio
import itertools
import json
import logging
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from signcore.runtime import memory
from signcore.runtime.memory import Memory

from .errors import UserError
from .files import replace_file
from .relay_notes import RelayNotes
from .retained import RetainedLog

_LOGGER = logging.getLogger(__name__)
_SAVE_DELAY, _LONGEST_DELAY = 1, 9
_SIGNS_A_SECOND = 100
_LONGEST_STRETCH = 0.003
"""Seconds of encoding, after which the signs have their turn."""


class InUseError(UserError):
    """Another process has this `data_dir`."""


class StateFile:
    """Entries of signs that are no longer configured are kept, in case they come back."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "state.json"
        self.discovery = True
        """False while the Home Assistant integration owns the signs."""
        self.retained = RetainedLog()
        self.problem: str | None = None
        """Why the last save failed."""
        self.on_problem: list[Callable[[], None]] = []
        self._lock = FileLock(folder / "lock", blocking=False, thread_local=False)
        self._may_write = False
        self._memories: dict[str, Memory] = {}
        self._encoded: dict[str, str] = {}
        self._changed: dict[str, Callable[[], Memory]] = {}
        self._on_disk: tuple[str, dict[str, str]] | None = None
        self._notes = RelayNotes(folder)
        self._saved_serial = 0
        self._damaged: bytes | None = None
        """The file as it was found, until there is a copy of it."""
        self._saving = asyncio.Lock()
        self._delayed: asyncio.Task[None] | None = None

    def claim(self) -> None:
        """Without this, nothing is ever written."""
        try:
            self._lock.acquire()
        except Timeout:
            raise InUseError(
                f"{self.path.parent} is in use by another ledsign2mqtt: stop it, or set another data_dir"
            ) from None
        except OSError as error:
            self._report(error)
        self._may_write = True

    def load(self) -> None:
        try:
            raw = self.path.read_bytes()
        except (FileNotFoundError, NotADirectoryError):
            raw = None
        except OSError as error:
            raise UserError(f"cannot read {self.path}: {error.strerror}") from None
        try:
            damage = [] if raw is None else self._take(json.loads(raw))
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            damage = [f"{type(error).__name__}: {error}"]
        if damage and raw is not None:
            self._set_aside(raw, "; ".join(damage))
        for name, card in self._notes.load(self._saved_serial).items():
            self._memories[name] = memory.with_card(self._memories.get(name, Memory()), card)
            self._encoded[name] = _encode(memory.dump(self._memories[name]))

    def _take(self, data: Any) -> list[str]:
        """Takes what is sound, and says what is not."""
        if data["version"] > memory.VERSION:
            raise UserError(
                f"{self.path} has format {data['version']}, and this ledsign2mqtt reads up to "
                f"{memory.VERSION}: upgrade it, or move the file away"
            )
        damage = []
        for name, entry in data["signs"].items():
            try:
                recalled = self._memories[name] = memory.load(entry)
                self._encoded[name] = _encode(memory.dump(recalled) if recalled.damage else entry)
                damage += [f"sign {name}: {each}" for each in recalled.damage]
            except ValueError as error:
                damage.append(f"sign {name}: {error}")
        self._saved_serial = int(data.get("serial", 0))
        self.discovery = bool(data["discovery"])
        self.retained = RetainedLog.from_json(data["retained"])
        return damage

    def _set_aside(self, raw: bytes, damage: str) -> None:
        self._damaged, outcome = raw, "It is left as it is until a copy can be made"
        try:
            if self._may_write:
                outcome = f"It was set aside as {self._copy_damaged().name}"
        except OSError as error:
            self._report(error)
        _LOGGER.error("%s is damaged (%s). %s; going on with what could be read", self.path, damage, outcome)

    def _copy_damaged(self) -> Path:
        names = (self.path.with_name(f"state.damaged-{number}.json") for number in itertools.count(1))
        replace_file(copy := next(name for name in names if not name.exists()), self._damaged or b"")
        self._damaged = None
        return copy

    def recall(self, sign: str) -> Memory | None:
        return self._memories.pop(sign, None)

    def put_by(self, sign: str, kept: Memory) -> None:
        """For the next `recall`."""
        self._memories[sign] = kept

    def sign_changed(self, sign: str, current: Callable[[], Memory]) -> None:
        self._changed[sign] = current
        self.save_soon()

    def save_soon(self) -> None:
        if self._delayed is None:
            self._delayed = asyncio.create_task(self._save_later())

    async def _save_later(self) -> None:
        await asyncio.sleep(_SAVE_DELAY)
        # The more there is to write, the less often.
        await asyncio.sleep(min(len(self._changed) / _SIGNS_A_SECOND, _LONGEST_DELAY))
        self._delayed = None
        try:
            if self._may_write and not await self.save_now():
                self.save_soon()
        except Exception:
            _LOGGER.exception("Unexpected error in saving %s", self.path)

    async def note_now(self, sign: str, current: Memory) -> bool:
        """Whether what a relay needs is on disk."""
        if not self._may_write:
            return False
        try:
            await asyncio.shield(self._notes.write(sign, memory.dump_card(current)))
        except OSError as error:
            self._report(error)
            return False
        return True

    async def save_now(self) -> bool:
        # A sign that is stopped in the middle of this must not free the lock under a running write.
        return self._may_write and await asyncio.shield(self._save())

    async def _save(self) -> bool:
        async with self._saving:
            changed, self._changed, serial = self._changed, {}, self._notes.serial
            pause_at = time.monotonic() + _LONGEST_STRETCH
            for name, current in changed.items():
                self._encoded[name] = _encode(memory.dump(current()))
                if time.monotonic() > pause_at:
                    await asyncio.sleep(0)
                    pause_at = time.monotonic() + _LONGEST_STRETCH
            own = {
                "version": memory.VERSION,
                "serial": serial,
                "discovery": self.discovery,
                "retained": self.retained.to_json(),
            }
            contents = _encode(own), dict(self._encoded)
            if contents != self._on_disk:
                try:
                    await asyncio.to_thread(self._write, *contents)
                except OSError as error:
                    self._report(error)
                    return False
            self._on_disk = contents
            self._notes.covered_up_to(serial)
            self._report(None)
            return True

    def _write(self, own: str, entries: dict[str, str]) -> None:
        if self._damaged is not None:
            _LOGGER.info("The damaged state file was set aside as %s", self._copy_damaged().name)
        signs = ",\n".join(f"{_encode(name)}:{entry}" for name, entry in entries.items())
        replace_file(self.path, f'{own[:-1]},\n"signs":{{\n{signs}\n}}}}\n'.encode())

    def _report(self, error: OSError | None) -> None:
        problem = f"cannot write to {self.path.parent}: {error.strerror}" if error else None
        if problem == self.problem:
            return
        self.problem = problem
        if problem:
            _LOGGER.error("Signs keep working, but will not be remembered: %s", problem)
        else:
            _LOGGER.info("%s is being saved again", self.path)
        for listener in self.on_problem:
            listener()

    async def close(self) -> None:
        if self._delayed:
            self._delayed.cancel()
        if await self.save_now():
            with suppress(OSError):
                self._notes.tidy_up()
        self._may_write = False
        self._lock.release()


class SignStorage:
    """One sign's part of the file."""

    def __init__(self, file: StateFile, name: str, current: Callable[[], Memory]) -> None:
        self._file = file
        self._name = name
        self._current = current

    def save_soon(self) -> None:
        self._file.sign_changed(self._name, self._current)

    async def save_now(self) -> bool:
        self.save_soon()
        return await self._file.note_now(self._name, self._current())


def _encode(data: Any) -> str:
    return json.dumps(data, separators=(",", ":"))

"""The file in which the bridge remembers wanted state."""

import asyncio
import itertools
import json
import logging
import os
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from signcore.runtime import memory
from signcore.runtime.memory import Memory

from .errors import UserError
from .retained import RetainedLog

_LOGGER = logging.getLogger(__name__)
_SAVE_DELAY = 1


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
        self._on_disk = ""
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
            return
        except OSError as error:
            raise UserError(f"cannot read {self.path}: {error.strerror}") from None
        try:
            damage = self._take(json.loads(raw))
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            damage = [f"{type(error).__name__}: {error}"]
        if damage:
            self._set_aside("; ".join(damage))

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
        self.discovery = bool(data["discovery"])
        self.retained = RetainedLog.from_json(data["retained"])
        return damage

    def _set_aside(self, damage: str) -> None:
        names = (self.path.with_name(f"state.damaged-{number}.json") for number in itertools.count(1))
        copy = next(name for name in names if not name.exists())
        outcome = "It is left as it is, and nothing is saved"
        try:
            if self._may_write:
                shutil.copyfile(self.path, copy)
                outcome = f"It was set aside as {copy.name}"
        except OSError as error:
            self._may_write = False
            self._report(error)
        _LOGGER.error("%s is damaged (%s). %s; going on with what could be read", self.path, damage, outcome)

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
        self._delayed = None
        try:
            await self.save_now()
        except Exception:
            _LOGGER.exception("Unexpected error in saving %s", self.path)

    async def save_now(self) -> bool:
        # A sign that is stopped in the middle of this must not free the lock under a running write.
        return self._may_write and await asyncio.shield(self._save())

    async def _save(self) -> bool:
        async with self._saving:
            changed, self._changed = self._changed, {}
            self._encoded |= {name: _encode(memory.dump(current())) for name, current in changed.items()}
            signs = ",\n".join(f"{_encode(name)}:{entry}" for name, entry in self._encoded.items())
            own = {
                "version": memory.VERSION,
                "discovery": self.discovery,
                "retained": self.retained.to_json(),
            }
            text = f'{_encode(own)[:-1]},\n"signs":{{\n{signs}\n}}}}\n'
            if text == self._on_disk:
                return True
            try:
                await asyncio.to_thread(_replace, self.path, text)
            except OSError as error:
                self._report(error)
                return False
            self._on_disk = text
            self._report(None)
            return True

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
        await self.save_now()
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
        return await self._file.save_now()


def _encode(data: Any) -> str:
    return json.dumps(data, separators=(",", ":"))


def _replace(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(".new")
    with draft.open("w", encoding="ascii") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)
    if os.name == "posix":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)

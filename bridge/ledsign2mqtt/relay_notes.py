"""`relays.json`: what must be on disk before a relay moves, and so cannot wait for the whole state file."""

import asyncio
import json
import logging
from pathlib import Path
from typing import Any

from .files import replace_file

_LOGGER = logging.getLogger(__name__)
_VERSION = 1


class RelayNotes:
    """For some signs, the `card` part of their memory. A note counts if the state file has a lower serial."""

    def __init__(self, folder: Path) -> None:
        self.serial = 0
        self._path = folder / "relays.json"
        self._notes: dict[str, tuple[int, Any]] = {}
        self._written = 0
        self._writing = asyncio.Lock()

    def load(self, saved_serial: int) -> dict[str, Any]:
        """The notes that are newer than the state file."""
        try:
            data = json.loads(self._path.read_bytes())
            notes = {name: (int(serial), dict(card)) for name, (serial, card) in data["signs"].items()}
        except (FileNotFoundError, NotADirectoryError):
            notes = {}
        except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            _LOGGER.error("%s cannot be read, so a relay may not be as its state says: %s", self._path, error)
            notes = {}
        self._notes = {name: note for name, note in notes.items() if note[0] > saved_serial}
        self.serial = self._written = max([saved_serial, *(serial for serial, _ in notes.values())])
        return {name: card for name, (_, card) in self._notes.items()}

    async def write(self, sign: str, card: Any) -> None:
        """Raises OSError. Notes that come during a write share the next."""
        self.serial = mine = self.serial + 1
        self._notes[sign] = mine, card
        async with self._writing:
            if self._written < mine:
                serial, text = self.serial, json.dumps({"version": _VERSION, "signs": self._notes})
                await asyncio.to_thread(replace_file, self._path, text.encode())
                self._written = serial

    def covered_up_to(self, serial: int) -> None:
        """The state file has all that was noted until then."""
        self._notes = {name: note for name, note in self._notes.items() if note[0] > serial}

    def tidy_up(self) -> None:
        """After the last save."""
        if not self._notes:
            self._path.unlink(missing_ok=True)

"""A serial port through pyserial, which blocks: one thread reads, and another does the rest."""

import asyncio
import errno
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import serial

from ..basics.errors import OfflineError
from .base import Link, OnData, OnLost

_READ_TIMEOUT = 0.5
_WRITE_TIMEOUT = 10


def _explain(port: str, error: Exception) -> str:
    number = getattr(error, "errno", None)
    if number == errno.ENOENT:
        return f"{port} does not exist: is the adapter plugged in?"
    if number == errno.EACCES:
        return f"no permission to open {port}: add this user to the dialout group and log in again"
    if number in (errno.EAGAIN, errno.EBUSY):
        return f"{port} is in use by another program: is a bridge already running?"
    return f"cannot open {port}: {error}"


class _Session:
    """One opening of the port. Its methods run in the link's worker thread, in order."""

    def __init__(self, url: str, on_data: OnData, on_lost: OnLost) -> None:
        self._url = url
        self._loop = asyncio.get_running_loop()
        self._on_data = on_data
        self._on_lost = on_lost
        self._reader = threading.Thread(target=self._read, name=f"read {url}", daemon=True)
        self.wanted = True

    def open(self, baud: int) -> None:
        # rfc2217 ports refuse a write timeout.
        write_timeout = None if "://" in self._url else _WRITE_TIMEOUT
        self._port = serial.serial_for_url(
            self._url, baudrate=baud, timeout=_READ_TIMEOUT, write_timeout=write_timeout, exclusive=True
        )
        self._reader.start()

    def write(self, data: bytes, baud: int) -> None:
        if self._port.baudrate != baud:
            self._port.baudrate = baud
        self._port.write(data)

    def close(self) -> None:
        if self._reader.ident is None:
            return
        with suppress(OSError):
            if hasattr(self._port, "cancel_read"):
                self._port.cancel_read()
            self._reader.join()
            self._port.close()

    def _read(self) -> None:
        try:
            while self.wanted:
                if data := self._port.read(self._port.in_waiting or 1):
                    self._loop.call_soon_threadsafe(self._deliver, data)
        except OSError as error:
            self._loop.call_soon_threadsafe(self._report, f"{self._url} went away: {error}")

    def _deliver(self, data: bytes) -> None:
        if self.wanted:
            self._on_data(data)

    def _report(self, reason: str) -> None:
        if self.wanted:
            self._on_lost(reason)


class SerialLink(Link):
    has_baud = True

    def __init__(self, url: str) -> None:
        self._url = url
        self._worker = ThreadPoolExecutor(1, f"write {url}")
        self._session: _Session | None = None

    async def open(self, baud: int, on_data: OnData, on_lost: OnLost) -> None:
        self._session = _Session(self._url, on_data, on_lost)
        try:
            await asyncio.wrap_future(self._worker.submit(self._session.open, baud))
        except Exception as error:  # pyserial lets termios errors through, which are not OSErrors
            raise OfflineError(_explain(self._url, error)) from error

    async def write(self, data: bytes, baud: int) -> None:
        assert self._session
        try:
            await asyncio.wrap_future(self._worker.submit(self._session.write, data, baud))
        except Exception as error:
            raise OfflineError(f"cannot write to {self._url}: {error}") from error

    async def close(self) -> None:
        if session := self._session:
            self._session = None
            session.wanted = False
            await asyncio.shield(asyncio.wrap_future(self._worker.submit(session.close)))

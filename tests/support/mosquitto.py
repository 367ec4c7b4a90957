"""A real Mosquitto on loopback."""

import getpass
import subprocess
import time
from contextlib import suppress

from .system import free_port, listening, program


class Mosquitto:
    def __init__(self, folder, settings="allow_anonymous true", port=None):
        self.port = port or free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._config = folder / f"mosquitto-{self.port}.conf"
        self._config.write_text(
            f"user {getpass.getuser()}\nset_tcp_nodelay true\nlistener {self.port} 127.0.0.1\n{settings}\n"
        )
        self._process = None

    def start(self):
        with self._config.with_suffix(".log").open("a") as log:
            self._process = subprocess.Popen([program("mosquitto"), "-c", self._config], stderr=log)
        while not listening(self.port):
            assert self._process.poll() is None, self._config.with_suffix(".log").read_text()
            time.sleep(0.005)
        return self

    def send_signal(self, number):
        self._process.send_signal(number)

    def stop(self):
        # Mosquitto can miss a signal that comes just after it starts to listen.
        while self._process and self._process.poll() is None:
            self._process.terminate()
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(1)

    __enter__ = start

    def __exit__(self, *_):
        self.stop()

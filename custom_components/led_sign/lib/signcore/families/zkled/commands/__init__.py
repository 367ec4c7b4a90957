"""ZkLED requests and replies. On the wire a reply's fields follow a 2-byte result number."""
# ruff: noqa: F403

from typing import Any

from ....card.wire import by_code
from . import base
from .base import *
from .connection import *
from .display import *
from .drawing import *
from .events import *
from .extensions import *
from .files import *
from .playing import *
from .steps import *
from .system import *
from .zones import *

REQUESTS: dict[int, Any] = by_code(base.ZkRequest)

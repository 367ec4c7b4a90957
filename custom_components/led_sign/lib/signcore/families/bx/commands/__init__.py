"""Every BX request, with its reply."""

from typing import Any

from ....card.wire import by_code
from .display import *  # noqa: F403
from .message import *  # noqa: F403
from .message import BxRequest
from .network import *  # noqa: F403
from .queries import *  # noqa: F403
from .storage import *  # noqa: F403
from .system import *  # noqa: F403

REQUESTS: dict[int, Any] = by_code(BxRequest)

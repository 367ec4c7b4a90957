"""Keeps a connection to the broker, in the version of MQTT that it takes."""

import asyncio
import logging
from collections.abc import Awaitable, Callable

from ..config.model import MqttConfig
from .session import BrokerError, HandshakeError, Session, Terms, WillRefusedError

_LOGGER = logging.getLogger(__name__)
_FIRST_RETRY = 0.25
_LONGEST_RETRY = 10
_STABLE = 1
"""A connection that has served for so many seconds was a success."""


async def stay_connected(
    config: MqttConfig,
    will_topic: str | None,
    serve: Callable[[Session], Awaitable[None]],
    *,
    version_5: bool,
    what: str = "MQTT",
) -> None:
    """Calls `serve` with each open session, until it is cancelled. No error ends it."""
    loop, terms = asyncio.get_running_loop(), Terms(version_5)
    retry, reported = _FIRST_RETRY, None
    while True:
        session, opened = None, None
        try:
            session = Session(config, terms)
            await session.open(will_topic)
            opened = loop.time()
            await serve(session)
        except WillRefusedError:
            continue
        except Exception as error:
            if isinstance(error, HandshakeError) and version_5:
                terms.version_5 = not terms.version_5
                if not terms.version_5:
                    continue
            if opened and loop.time() - opened > _STABLE and "another bridge" not in str(error):
                retry, reported = _FIRST_RETRY, None
            # Once for an outage, and again only for a cause that the user must put right.
            if reported is None or (str(error) != reported and "check" in str(error)):
                unexpected = not isinstance(error, BrokerError | OSError)
                _LOGGER.warning("No %s at %s, retrying: %s", what, config.address, error, exc_info=unexpected)
                reported = str(error)
        finally:
            if session:
                await session.close()
        await asyncio.sleep(retry)
        retry = min(retry * 2, _LONGEST_RETRY)

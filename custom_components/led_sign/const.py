"""Names shared across the integration."""

import logging
from enum import StrEnum

DOMAIN = "led_sign"
LOGGER = logging.getLogger(__package__)

CONF_BASE_TOPIC = "base_topic"
CONF_BAUD = "baud"
CONF_FOLLOW_DISPLAY = "follow_display"
CONF_SIZE = "size"
CONF_WITHDREW_DISCOVERY = "withdrew_discovery"
SUBENTRY_PAGE = "page"


class Kind(StrEnum):
    """What a config entry connects to."""

    SERIAL = "serial"
    TCP = "tcp"
    BRIDGE = "bridge"

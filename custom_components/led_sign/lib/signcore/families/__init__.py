"""The registry of card families, by the name used for `protocol`."""

from typing import TYPE_CHECKING

from ..card.family import Family
from ..card.settings import Settings
from ..links.address import make_link
from ..links.base import Link
from .bx import dial_in as bx_dial_in
from .bx.commands.network import TCP_PORT
from .bx.driver import BxDriver
from .zkled import dial_in as zkled_dial_in
from .zkled.driver import ZkledDriver
from .zkled.fields import USUAL_PORT

if TYPE_CHECKING:
    from ..card.maintenance.maintainer import Maintainer


def _bx_maintainer() -> "type[Maintainer]":
    from .bx.maintenance import BxMaintainer

    return BxMaintainer


def _zkled_maintainer() -> "type[Maintainer]":
    from .zkled.maintenance import ZkledMaintainer

    return ZkledMaintainer


FAMILIES = {
    "bx": Family(
        BxDriver, bx_dial_in.INTRODUCTION, TCP_PORT, raw_ethernet=False, load_maintainer=_bx_maintainer
    ),
    "zkled": Family(
        ZkledDriver,
        zkled_dial_in.INTRODUCTION,
        USUAL_PORT,
        raw_ethernet=True,
        load_maintainer=_zkled_maintainer,
    ),
}


def check_connection(protocol: str, connection: str) -> None:
    """Raises ValueError if this family cannot be reached that way."""
    if connection.startswith("ethernet://") and not FAMILIES[protocol].raw_ethernet:
        raise ValueError(f"{protocol} cards take no raw Ethernet frames: use tcp:// or udp://")


def link_for(settings: Settings) -> Link:
    return make_link(settings.connection, FAMILIES[settings.protocol].introduction)

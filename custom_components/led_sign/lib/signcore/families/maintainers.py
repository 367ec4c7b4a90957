"""Each family's maintainer, apart from `FAMILIES` so that a running bridge need not load them."""

from ..maintenance.maintainer import Maintainer
from .bx.maintenance import BxMaintainer
from .zkled.maintenance import ZkledMaintainer

MAINTAINERS: dict[str, type[Maintainer]] = {"bx": BxMaintainer, "zkled": ZkledMaintainer}

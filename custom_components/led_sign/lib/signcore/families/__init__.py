"""The card families, by the name used for `protocol`."""

from ..driver import Driver
from .bx.driver import BxDriver
from .zkled.driver import ZkledDriver

FAMILIES: dict[str, type[Driver]] = {"bx": BxDriver, "zkled": ZkledDriver}

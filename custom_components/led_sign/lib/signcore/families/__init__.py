"""The card families, by the name used for `protocol`."""

from ..driver import Driver
from .bx import dial_in as bx_dial_in
from .bx.driver import BxDriver
from .zkled import dial_in as zkled_dial_in
from .zkled.driver import ZkledDriver

FAMILIES: dict[str, type[Driver]] = {"bx": BxDriver, "zkled": ZkledDriver}
INTRODUCTIONS = {"bx": bx_dial_in.INTRODUCTION, "zkled": zkled_dial_in.INTRODUCTION}
RAW_ETHERNET = ("zkled",)

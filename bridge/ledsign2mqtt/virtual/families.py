"""The virtual cards, by the name used for `protocol`."""

from .bx.card import VirtualBx
from .card import VirtualCard
from .zkled.card import VirtualZkled

VIRTUAL_CARDS: dict[str, type[VirtualCard]] = {"bx": VirtualBx, "zkled": VirtualZkled}

"""The BX models, and what differs between them."""

import re
from dataclasses import dataclass
from typing import Any

import voluptuous as vol

from ...basics import values
from .frame import ANY_DEVICE

_STANDS_IN_FOR = {0x61: (0x51,), 0x62: (0x54,), 0x63: (0x53, 0x58)}


@dataclass(frozen=True)
class Model:
    name: str
    device_type: int

    def answers_to(self, device_type: int) -> bool:
        return device_type in (ANY_DEVICE, self.device_type, *_STANDS_IN_FOR.get(self.device_type, ()))

    @property
    def generation(self) -> int:
        return 6 if "-6K" in self.name else 5

    @property
    def known(self) -> bool:
        return bool(self.device_type)

    @property
    def frame_limit(self) -> int:
        return 1024 if self.generation == 6 else 512

    @property
    def speaks(self) -> bool:
        return self.name.endswith("-YY")

    @property
    def program_areas(self) -> int:
        return 10 if self.generation == 6 else 8

    @property
    def has_network(self) -> bool:
        """Whether it knows the network commands. Not every such card has a socket."""
        return self.generation == 6 or "5MK" in self.name

    @property
    def deletes_special_area(self) -> bool:
        return "5MK" in self.name

    @property
    def has_special_area(self) -> bool:
        return self.name in ("BX-5K2", "BX-5MK1", "BX-5MK2")


MODELS = {
    model.name: model
    for model in (
        Model("BX-5K1", 0x51),
        Model("BX-5K1Q-YY", 0x5C),
        Model("BX-5K2", 0x58),
        Model("BX-5MK1", 0x54),
        Model("BX-5MK2", 0x53),
        Model("LZ-5K1", 0x5F),
        Model("BX-6K1", 0x61),
        Model("BX-6K2", 0x62),
        Model("BX-6K3", 0x63),
        Model("BX-6K1-YY", 0x64),
        Model("BX-6K2-YY", 0x65),
        Model("BX-6K3-YY", 0x66),
        Model("BX-6K1&4G", 0x67),
        Model("BX-6K2&4G", 0x68),
        Model("BX-6K4", 0x69),
    )
}
BY_DEVICE_TYPE = {model.device_type: model for model in MODELS.values()}

UNKNOWN_MODEL = Model("BX", 0)

LIVE_AREAS = 5
"""The manual gives generation 5 eight and the vendor's guide five: five is safe on all."""
SPECIAL_AREA_BYTES = 16 * 1024


def model_named(name: str | None) -> Model:
    return MODELS.get(name or "", UNKNOWN_MODEL)


def parse_model(value: Any) -> str:
    """With or without the maker's prefix, spaces and dashes."""

    def bare(name: Any) -> str:
        return re.sub(r"^(?:onbon)?(?:bx)?", "", re.sub(r"[ _-]", "", values.plain(name)))

    word = bare(values.string(value))
    if known := next((name for name in MODELS if bare(name) == word), None):
        return known
    if re.fullmatch(r"[3-7](?:[aemquwx][a-jl-z]?)\d*[a-z+]{0,4}|y\d+[a-z]?", word):
        raise vol.Invalid(
            f"{values.shown(value)} is a graphics card, with another protocol: only font cards work, "
            "which have a K in their name, as the BX-5K1 has"
        )
    return values.choice({name.lower(): name for name in MODELS})(value)

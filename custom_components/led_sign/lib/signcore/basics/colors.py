"""The eight colours an LED can take, and which of them a panel has."""

from enum import IntEnum, StrEnum


class Color(IntEnum):
    """One bit for each diode: red, green, blue."""

    BLACK = 0
    RED = 1
    GREEN = 2
    YELLOW = 3
    BLUE = 4
    MAGENTA = 5
    CYAN = 6
    WHITE = 7

    @property
    def rgb(self) -> tuple[int, int, int]:
        return (255 * (self & 1), 255 * (self >> 1 & 1), 255 * (self >> 2))


class Palette(StrEnum):
    """A single-colour panel lights up for red, whatever colour its diodes have."""

    MONO = "mono"
    DUAL = "dual"
    RGB = "rgb"

    @property
    def mask(self) -> int:
        return {Palette.MONO: 1, Palette.DUAL: 3, Palette.RGB: 7}[self]

    @property
    def colors(self) -> list[Color]:
        return [Color(bits) for bits in range(1, self.mask + 1)]

    def nearest(self, rgb: tuple[int, int, int]) -> Color:
        """The closest lit colour. Dark shades count as their bright form, so that navy is blue."""
        peak = max(*rgb, 1)
        bright = [channel * 255 / peak for channel in rgb]
        return min(
            self.colors, key=lambda color: sum((a - b) ** 2 for a, b in zip(color.rgb, bright, strict=True))
        )


NAMED_COLORS = {color.name.lower(): color.rgb for color in Palette.RGB.colors} | {
    "amber": Color.YELLOW.rgb,
    "orange": Color.YELLOW.rgb,
    "purple": Color.MAGENTA.rgb,
}

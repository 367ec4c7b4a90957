"""The nearest colour, font, characters and motion that a card has, with a warning for each compromise."""

from collections.abc import Sequence
from dataclasses import replace

from ..basics.colors import Color
from ..basics.geometry import Rect
from ..card import typeset
from ..card.views import CENTER, START, Effect, Font, Run, Style, TextView
from ..commands.content import FontChoice, Look, Piece, Rgb
from . import direction, scripts
from .lettering import Lettering

READING_PAUSE = 3


class Styler:
    """Styles one piece of content in one lettering, and keeps count of what that cost."""

    def __init__(self, lettering: Lettering, look: Look, rect: Rect) -> None:
        self._lettering = lettering
        self._card = lettering.driver.capabilities
        self._look = look
        self._rect = rect
        self.warnings: list[str] = []
        self.replaced: dict[str, str] = {}
        self.other_font = False
        """The font, or its spacing, is not the one that was asked for."""
        self.whole = True
        """All of it is in view at once."""

    def warn(self, warning: str) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def color(self, asked: Rgb | None = None) -> Color:
        if (rgb := asked or self._look.color) is None:
            return Color.RED
        color = self._card.colors.nearest(rgb)
        if color.rgb != rgb:
            wanted = next((c.name.lower() for c in Color if c.rgb == rgb), f"#{bytes(rgb).hex()}")
            self.warn(f"the panel has no {wanted}: used {color.name.lower()}")
        return color

    def font(self, asked: FontChoice | None = None, text: str = "") -> Font:
        """One that has the text's characters, if it is given."""
        asked, fonts = asked or self._look.font, self._lettering.fonts(text)
        by_height = sorted(fonts, key=lambda font: font.height)
        fitting = [font for font in by_height if font.height <= self._rect.height] or by_height[:1]
        if asked is None:
            font = fonts[0] if fonts[0] in fitting else fitting[-1]
        elif isinstance(asked, str):
            font = fitting[{"small": 0, "medium": (len(fitting) - 1) // 2, "large": -1}[asked]]
        else:
            font = min(fitting, key=lambda font: abs(font.height - asked))
            if font.height != asked:
                self.other_font = True
                self.warn(f"the card has no {asked}-pixel font that fits: used {font.height}")
        if font.height > self._rect.height:
            self.warn(
                f"the zone is lower than the card's smallest font ({font.height} pixels): text is cut off"
            )
        return self._spaced(font) if self._look.letter_gap or self._look.line_gap else font

    def _spaced(self, font: Font) -> Font:
        for gap in ("letter_gap", "line_gap"):
            if (pixels := getattr(self._look, gap)) and gap not in self._card.typesetting:
                self.warn(f"the card has no {gap}: left out")
            elif pixels and gap == "letter_gap" and font.glyphs:
                # It would part the cells of one symbol.
                self.other_font = True
                self.warn("glyphs have no letter_gap: left out")
            elif pixels:
                font = replace(font, **{gap: pixels})
        return font

    def raw_runs(self, pieces: Sequence[Piece]) -> tuple[Run, ...]:
        text = "".join([piece.text for piece in pieces])
        runs = [Run(piece.text, self.color(piece.color), self.font(piece.font, text)) for piece in pieces]
        if len(runs) == 1 and runs[0].text:
            return (runs[0],)
        return typeset.merge([run for run in runs if run.text]) or (replace(runs[0], text=" "),)

    def adapt(self, text: str, font: Font) -> str:
        text, replaced = self._lettering.adapt(text, font)
        self.replaced = replaced | self.replaced
        return text

    def runs(self, pieces: Sequence[Piece]) -> tuple[Run, ...]:
        raw, split = self.raw_runs(pieces), self._lettering.split
        if self._lettering.own:
            return self._adapted([part for run in raw for part in split(run)])
        return tuple(part for run in self._adapted(raw) for part in split(run))

    def _adapted(self, runs: Sequence[Run]) -> tuple[Run, ...]:
        adapted: list[Run] = []
        dropped = False
        for run in runs:
            text = run.text if run.font.script else self.adapt(run.text, run.font)
            # The space that set an icon apart goes with it.
            if dropped and (not adapted or adapted[-1].text[-1] in " \n"):
                text = text.lstrip(" ")
            dropped = not text
            if text:
                adapted.append(Run(text, run.color, run.font))
        return tuple(adapted) or (replace(runs[0], text=" "),)

    def ordered(self, runs: Sequence[Run]) -> tuple[Run, ...]:
        """For text that is not laid out by `lay_out`."""
        if self._lettering.own or not direction.has_right_to_left(runs):
            return tuple(runs)
        return direction.in_visual_order(runs, from_the_right=direction.starts_from_the_right(runs))

    def fits(self, lines: Sequence[typeset.Line]) -> bool:
        """One line always fits in height, since no effect would help."""
        width, height = typeset.block_size(lines)
        return width <= self._rect.width and (height <= self._rect.height or len(lines) == 1)

    def effect(self) -> Effect | None:
        effect = self._look.effect
        if effect is None or effect in self._card.effects:
            return effect
        nearest = Effect(effect.replace("wipe", "scroll")) if effect.startswith("wipe") else None
        self.warn(f"the card has no effect {effect}: used {nearest or 'auto'}")
        return nearest

    def style(
        self, effect: Effect, *, pauses: bool = False, flush_left: bool = False, picture: bool = False
    ) -> Style:
        look = self._look
        leaving = look.exit
        if leaving is not None and leaving not in self._card.exits:
            self.warn(f"the card has no exit effect {leaving}: left out")
            leaving = None
        elif leaving is not None and leaving.only_for_pictures and not picture:
            self.warn(f"the exit effect {leaving} is only for stored pictures: left out")
            leaving = None
        stay = look.stay if look.stay is not None else READING_PAUSE * (pauses or leaving is not None)
        if stay > self._card.longest_stay:
            self.warn(f"the card's longest stay is {self._card.longest_stay:g} s: used that")
            stay = self._card.longest_stay
        align = START if flush_left else CENTER if look.align is None else look.align
        return Style(effect, leaving, look.speed, stay, align, CENTER if look.valign is None else look.valign)

    def lay_out(self, runs: Sequence[Run], effect: Effect | None) -> TextView:
        """With no effect: still if the text fits, wrapped if need be, and scrolling if not."""
        from_right = self._look.right_to_left
        if not self._lettering.own and from_right is not False and direction.has_right_to_left(runs):
            from_right = from_right or direction.starts_from_the_right(runs)
            view = self._lay_out(runs, effect, Effect.SCROLL_RIGHT if from_right else Effect.SCROLL_LEFT)
            return replace(view, runs=direction.in_visual_order(view.runs, from_the_right=from_right))
        by_script = from_right is not False and self._card.script_fonts and scripts.reads_from_the_right(runs)
        if not (from_right or by_script):
            return self._lay_out(runs, effect, Effect.SCROLL_LEFT)
        view = self._lay_out(runs, effect, Effect.SCROLL_RIGHT)
        if by_script:
            view = replace(view, runs=scripts.with_other_scripts_turned(view.runs))
        if "direction" in self._card.typesetting and self._lettering.own:
            return replace(view, style=replace(view.style, right_to_left=True))
        return replace(view, runs=typeset.mirrored(view.runs))

    def _lay_out(self, runs: Sequence[Run], effect: Effect | None, sideways: Effect) -> TextView:
        lines = typeset.split_lines(runs)
        wrapped = typeset.wrap(lines, self._rect.width)
        paged = not self.fits(wrapped)
        self.whole &= not paged
        if effect is None and not paged:
            effect = Effect.STILL
        elif effect is None:
            too_many_lines = typeset.block_size(lines)[0] <= self._rect.width
            effect = Effect.SCROLL_UP if too_many_lines else sideways
        if effect.scrolls_sideways:
            fits = self.fits(lines)
            return TextView(
                typeset.join_lines(lines, "\n" if fits else " "), self.style(effect, flush_left=not fits)
            )
        if paged:
            wrapped = typeset.wrap(lines, self._rect.width, split_words=True)
            paged = not self.fits(wrapped)
        if paged and effect is Effect.STILL:
            self.warn("the text does not fit: it is shown a screenful at a time")
        return TextView(
            typeset.join_lines(wrapped), self.style(effect, pauses=paged or effect is not Effect.STILL)
        )

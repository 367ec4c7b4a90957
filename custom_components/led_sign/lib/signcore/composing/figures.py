"""Views of progress bars and charts: drawn if the card can draw, and otherwise written."""

from collections.abc import Sequence

from ..basics.errors import UnsupportedError
from ..card import typeset
from ..card.glyph_sets import BASIC
from ..card.symbols import TILE
from ..card.views import Effect, Font, Run, View
from ..commands.content import Chart, Piece, Progress
from . import charts
from .fitting import Fitting

_REMEDY = "`ledsign2mqtt card glyphs` gives it real ones"
_NARROWEST_CHART = 16
_LOWEST_CHART = 8


class _FigureFitting(Fitting):
    """A figure, after its label or below it."""

    def _label(self, font: Font | None = None) -> tuple[tuple[Run, ...], int, int]:
        """With its width and height."""
        pieces: Sequence[Piece] = self._content.pieces
        if not pieces:
            return (), 0, 0
        pieces = [piece._replace(font=font.height) for piece in pieces] if font else pieces
        label = self.styler.ordered(self.styler.runs(pieces))
        if not any(run.text.strip() for run in label):
            return (), 0, 0
        return label, *typeset.block_size(typeset.split_lines(label))

    def _font(self) -> Font:
        font = self.styler.font(text="".join(piece.text for piece in self._content.pieces))
        if font.glyphs not in (None, BASIC):
            raise UnsupportedError("only the basic glyphs have bars")
        return font


class ProgressFitting(_FigureFitting):
    """A progress bar."""

    def _view(self) -> View:
        assert isinstance(self._content.body, Progress)
        percent, color = self._content.body.percent, self.styler.color()
        label, width, height = self._label()
        obstacle = self._place.why_not_drawn()
        if obstacle is None:
            from ..drawing.graphics import progress_bar

            if bitmap := progress_bar(*self._size, percent, color, label):
                return bitmap
            obstacle = "the label leaves no room to draw"
        if self._lettering.drawn:
            raise UnsupportedError(obstacle)
        font = self._font()
        beside = bool(label) and height + font.height > self._rect.height
        room = max(self._rect.width - (width + font.narrow) * beside, 4 * font.narrow)
        if font.glyphs:
            bar = charts.bar_in_tiles(percent, room)
        else:
            self.styler.other_font = True
            self.styler.warn(f"{obstacle}: the bar is made of characters; {_REMEDY}")
            blocks = self._card.charset.has("■") and not font.only_ascii and room >= 8 * font.wide
            bar = charts.bar_in_characters(percent, font, room, blocks=blocks)
        separator = " " if beside else "\n" if label else ""
        return self._text(typeset.merge([*label, Run(separator + bar, color, font)]), self.styler.effect())


class ChartFitting(_FigureFitting):
    """Bars, or a line."""

    def _view(self) -> View:
        chart = self._content.body
        assert isinstance(chart, Chart)
        if (obstacle := self._place.why_not_drawn()) is None:
            return self._drawn(chart)
        font = self._font()
        font = self._tile_font(chart, font) if font.glyphs else self._character_font(chart, font)
        label, left, top = self._placed_label(font, font.height)
        width, rows = self._rect.width - left, max((self._rect.height - top) // font.height, 1)
        columns = max(width // TILE, 1)
        if not font.glyphs:
            self.styler.warn(f"{obstacle}: the chart is made of characters; {_REMEDY}")
            marks = charts.marks_for(chart, font, self._card.charset, width)
            columns = max(width // font.measure(next(iter(marks))), 1)
            text = charts.chart_in_characters(self._levels(chart, columns), chart.kind, marks, columns, rows)
        elif chart.kind == "line":
            text = charts.line_in_tiles(self._levels(chart, columns + 1), columns, font.height)
        else:
            levels = self._levels(chart, 2 * columns, centred=len(chart.values) > columns)
            text = charts.bars_in_tiles(levels, columns, rows, font.height)
        lines = [[Run(line, self.styler.color(), font)] for line in text.split("\n")]
        if left:
            # Every row is as wide as the label's, so that they stay in line under any alignment.
            space = Run(" ", self.styler.color(), font)
            margins = [[space] * (left // font.narrow)] * len(lines)
            margins[(len(lines) - 1) // 2] = [*label, space]
            lines = [margin + line for margin, line in zip(margins, lines, strict=True)]
        return self._text(typeset.join_lines([[*label], *lines] if top else lines), Effect.STILL)

    def _character_font(self, chart: Chart, usual: Font) -> Font:
        """Many low rows tell more heights apart than a few high ones."""
        blocks = "_" not in charts.marks_for(chart, usual, self._card.charset, self._rect.width)
        if blocks or self._content.pieces or self._content.look.font:
            return usual
        return min(self._card.fonts, key=lambda font: font.height)

    def _tile_font(self, chart: Chart, usual: Font) -> Font:
        """Bars are stacked from low tiles, and a line is one row of them."""
        height = self._rect.height
        fonts = [
            f
            for f in self._lettering.fonts("")
            if f.height <= (min(height, 16) if chart.kind == "bar" else height)
        ]
        if self._content.pieces and usual in fonts:
            return usual
        if not fonts:
            raise UnsupportedError("the glyphs are higher than the zone")
        return max(
            fonts, key=lambda f: (height // f.height * f.height if chart.kind == "bar" else 0, f.height)
        )

    def _placed_label(self, font: Font | None, lowest: int) -> tuple[tuple[Run, ...], int, int]:
        """With the room that it takes on the left, or on top."""
        label, width, height = self._label(font)
        left = width + (font.narrow if font else 2)
        above = width <= self._rect.width and height + lowest <= self._rect.height
        beside = left + _NARROWEST_CHART <= self._rect.width and height <= (
            font.height if font else self._rect.height
        )
        if not label or (above and not (beside and 4 * left <= self._rect.width)):
            return label, 0, height
        if beside:
            return label, left, 0
        self.styler.whole = False
        self.styler.warn("no room for the label: left out")
        return (), 0, 0

    def _levels(self, chart: Chart, most: int, *, centred: bool = False) -> charts.Levels:
        levels = charts.levels_of(chart, max(most, 1), centred=centred)
        if len(levels.values) < len(chart.values):
            self.styler.warn(f"there is room for the last {len(levels.values)} values only")
        return levels

    def _drawn(self, chart: Chart) -> View:
        from ..drawing import graphics

        label, left, top = self._placed_label(None, _LOWEST_CHART)
        width, height, color = self._rect.width - left, self._rect.height - top, self.styler.color()
        levels = self._levels(chart, width)
        if chart.kind == "line":
            figure = graphics.line_chart(width, height, levels.rows(height), color)
        else:
            figure = graphics.bar_chart(width, height, levels.spans(height), color)
        return graphics.with_label(figure, label, *self._size)

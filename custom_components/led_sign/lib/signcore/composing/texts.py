"""Views of text, tables and the card's own temperature."""

from dataclasses import replace

from ..basics.errors import UnsupportedError
from ..card import typeset
from ..card.views import Effect, Run, TableView, TemperatureView, View
from ..commands.content import Rgb, Table, Temperature
from . import direction, tables
from .fitting import Fitting


class TextFitting(Fitting):
    """Text, in one or several pieces."""

    def _view(self) -> View:
        return self._text(self.styler.runs(self._content.pieces), self.styler.effect())


class FontFileFitting(Fitting):
    """Text that stands still, drawn with the user's font in that font's own proportions."""

    def _view(self) -> View:
        from ..drawing.graphics import script_text

        path, style = self._driver.settings.font_file, self.styler.style(Effect.STILL)
        assert path
        if obstacle := self._place.why_not_drawn():
            raise UnsupportedError(obstacle)
        runs = self.styler.raw_runs(self._content.pieces)
        if ordered := direction.has_right_to_left(runs):
            runs = tuple(replace(run, text=direction.shaped(run.text)) for run in runs)
            runs = direction.in_visual_order(runs, from_the_right=direction.starts_from_the_right(runs))
        try:
            bitmap = script_text(runs, path, *self._size, style.align, style.valign, shaped=ordered)
        except OSError:
            raise UnsupportedError("the font cannot be read") from None
        if not bitmap:
            raise UnsupportedError("the text does not fit, or the font lacks a character")
        return bitmap


class TemperatureFitting(Fitting):
    """The reading of the card's sensor, which only the card can write."""

    def _view(self) -> View:
        temperature, styler = self._content.body, self.styler
        assert isinstance(temperature, Temperature)
        if not self._card.temperature or self._lettering.drawn:
            raise UnsupportedError("this card has no temperature sensor")
        text = "".join(piece.text for piece in self._content.pieces)
        font, style = styler.font(text=text), styler.style(styler.effect() or Effect.STILL)
        if self._lettering.own:
            view = TemperatureView(Run(styler.adapt(text, font), styler.color(), font), style)
        elif own := next((each for each in self._card.fonts if each.height == font.height), None):
            label = styler.ordered(styler.runs(self._content.pieces))
            view = TemperatureView(Run("", styler.color(), own), style, before=label)
        else:
            raise UnsupportedError("the card has no font of that height for the reading")
        self._place.check(view := replace(view, fahrenheit=temperature.fahrenheit))
        return view


class TableFitting(Fitting):
    """A table, by the card if it can, and otherwise as text with spaces."""

    def _view(self) -> View:
        table, styler = self._content.body, self.styler
        assert isinstance(table, Table)
        font = styler.font(text="".join(cell.text for cell in self._content.pieces))
        blank = Run(" ", styler.color(), font)
        rows = [
            [Run(styler.adapt(c.text, font), styler.color(c.color), font) for c in row] for row in table.rows
        ]
        effect = styler.effect()
        if not (effect and effect.scrolls_sideways) and (short := tables.shortened(rows, self._rect.width)):
            styler.warn("the table is wider than the zone: some cells are shortened")
            rows, styler.whole = short, False
        rows = [[styler.ordered([cell])[0] for cell in row] for row in rows]
        if table.borders and (bordered := self._bordered(rows, table.borders)):
            return bordered
        placed = tables.place_cells(rows, self._rect.width)
        runs = tables.as_text(placed, blank, keep_columns=True)
        lines = typeset.split_lines(runs)
        width, height = typeset.block_size(lines)
        if styler.fits(lines) and effect in (None, Effect.STILL):
            style = styler.style(Effect.STILL)
            x = typeset.offset(self._rect.width - width, style.align)
            y = typeset.offset(self._rect.height - height, style.valign)
            cells = [(at._replace(x=at.x + x, y=at.y + y), cell) for row in placed for at, cell in row]
            if self._card_runs(view := TableView(tuple(cells))):
                return view
        elif width > self._rect.width:
            styler.warn("the table is wider than the zone: its columns are lost")
            runs = tables.as_text(placed, blank, keep_columns=False)
        if not self._lettering.own:
            runs = tuple(part for run in runs for part in self._lettering.split(run))
        return self._text(runs, effect)

    def _bordered(self, rows: tables.Rows, borders: Rgb | bool) -> View | None:
        obstacle: str | None = "they need a table that stands still and fits with room to spare"
        boxes = tables.place_boxes(rows, *self._size)
        if boxes and self._content.look.effect in (None, Effect.STILL):
            view = TableView(tuple(boxes), self.styler.color(None if isinstance(borders, bool) else borders))
            if self._card_runs(view):
                return view
            if (obstacle := self._place.why_not_drawn()) is None:
                from ..drawing.paint import paint_table, to_bitmap

                return to_bitmap(paint_table(view, self._rect))
        self.styler.warn(f"the borders are left out: {obstacle}")
        return None

"""Views of pictures and QR codes."""

from dataclasses import replace

from ..basics import icons
from ..basics.colors import Color
from ..card.glyph_sets import BASIC, GlyphSet
from ..card.views import Bitmap, Effect, Font, QrView, Run, StoredPictureView, Style, View
from ..commands.content import Picture, Qr, StoredPicture
from . import blinking
from .fitting import Fitting


class PictureFitting(Fitting):
    """A picture, a QR code, or a picture in the card's flash."""

    def _view(self) -> View:
        body, icon = self._content.body, self._icon()
        width = self._rect.width - (icon.font.height + 1 if icon else 0)
        if isinstance(body, StoredPicture):
            self._place.check(view := StoredPictureView(body.stored, body.library, self._style()))
            return view
        assert isinstance(body, Picture | Qr)
        bitmap = self._picture(body.data, width) if isinstance(body, Picture) else self._qr(body.text, width)
        # The card's own code has no colour.
        plain = isinstance(body, Qr) and not icon and self._content.look.color is None
        if (
            plain
            and isinstance(body, Qr)
            and self._card_runs(code := QrView(body.text, self._style(), bitmap))
        ):
            return code
        self._require_drawing()
        from ..drawing.graphics import with_label

        return with_label(bitmap, [icon], *self._size) if icon else bitmap

    def _icon(self) -> Run | None:
        if not self._content.look.icon:
            return None
        char = icons.find(self._content.look.icon)
        height = next(
            (side for side in (32, 16, 8) if side <= min(self._rect.height, self._rect.width // 3)), None
        )
        if height is None or isinstance(self._content.body, StoredPicture):
            self.styler.warn("no room for the icon beside this picture: left out")
            return None
        return Run(char, self.styler.color(), Font.of_glyphs(GlyphSet(BASIC, height)))

    def _style(self) -> Style:
        style, blink = self.styler.style(Effect.STILL, picture=True), self._content.look.blink
        if blink is None or not self._card.blinks_pictures:
            return style
        return replace(style, blink=blink or blinking.USUAL_PERIOD)

    def _qr(self, text: str, width: int) -> Bitmap:
        from ..drawing.qr import qr_code

        return qr_code(text, width, self._rect.height, self.styler.color(), self._style())

    def _picture(self, data: bytes, width: int) -> Bitmap:
        self._require_drawing()
        from ..drawing.pictures import picture

        style, asked = self.styler.style(Effect.STILL), self._content.look.color
        ink = self._card.colors.nearest(asked) if asked else Color.RED
        bitmap = picture(data, width, self._rect.height, self._card.colors, style.align, style.valign, ink)
        if not any(bitmap.pixels):
            self.styler.warn("the picture is blank: nothing is lit")
        return bitmap

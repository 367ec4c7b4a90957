"""Bars, charts, pictures and text from a font file, as bitmaps."""

import io
from collections.abc import Sequence
from pathlib import Path

from PIL import Image, ImageDraw, ImageOps

from ..basics.colors import Color, Palette
from ..basics.errors import InvalidError, TooLargeError
from ..card import typeset
from ..card.views import CENTER, Bitmap, Run
from .glyphs import font_has, outline_font
from .paint import canvas, paint_lines, to_bitmap

MOST_PICTURE_PIXELS = 2048 * 2048
_SMALLEST_SCRIPT = 8
_THINNEST_BAR = 3


def progress_bar(width: int, height: int, percent: int, color: Color, label: Sequence[Run]) -> Bitmap | None:
    """The label goes above the bar, or before it in a low zone. None if there is no room for both."""
    image = canvas(width, height)
    left, top, bottom = 0, 0, height - 1
    if label:
        lines = typeset.split_lines(label)
        label_width, label_height = typeset.block_size(lines)
        if label_width <= width and label_height + _THINNEST_BAR <= height:
            image.paste(paint_lines(lines, width, label_height, CENTER, CENTER))
            top = label_height
        elif label_width + 16 <= width and label_height <= height:
            image.paste(paint_lines(lines, label_width, height, CENTER, CENTER))
            left = label_width + 2
        else:
            return None
    margin = (bottom - top + 1) // 6
    top, bottom = top + margin, bottom - margin
    draw = ImageDraw.Draw(image)
    inset = 2 if bottom - top >= 4 else 0
    if inset:
        draw.rectangle((left, top, width - 1, bottom), outline=color)
    if (filled := round((width - left - 2 * inset) * percent / 100)) > 0:
        draw.rectangle((left + inset, top + inset, left + inset + filled - 1, bottom - inset), color)
    return to_bitmap(image)


def chart(width: int, height: int, levels: Sequence[float], kind: str, color: Color) -> Bitmap:
    """`levels` run from 0 to 1, at most one for each column."""
    image = canvas(width, height)
    draw = ImageDraw.Draw(image)
    tops = [round((height - 1) * (1 - level)) for level in levels]
    if kind == "line":
        tops = tops * 2 if len(tops) == 1 else tops
        draw.line([(round(i * (width - 1) / (len(tops) - 1)), top) for i, top in enumerate(tops)], color)
    else:
        pitch = width // len(tops)
        left = (width - pitch * len(tops)) // 2
        for index, top in enumerate(tops):
            x = left + index * pitch
            draw.rectangle((x, top, x + pitch - 1 - (pitch > 2), height - 1), color)
    return to_bitmap(image)


def picture(data: bytes, width: int, height: int, palette: Palette, align: int, valign: int) -> Bitmap:
    """Scaled to fit, and dithered: each diode on its own, since each is either lit or not."""
    source = _decode(data)
    scale = min(width / source.width, height / source.height)
    # Pixel art is enlarged by whole steps only, to keep its edges.
    scale, method = (int(scale), Image.Resampling.NEAREST) if scale >= 1 else (scale, Image.Resampling.BOX)
    source = source.resize(
        (max(round(source.width * scale), 1), max(round(source.height * scale), 1)), method
    )
    red, green, blue = source.split()
    planes = {
        Palette.MONO: [_brightest(source)],
        Palette.DUAL: [red, green],
        Palette.RGB: [red, green, blue],
    }[palette]
    lit = [plane.convert("1").convert("L").tobytes() for plane in planes]
    pixels = bytes(sum(1 << bit for bit, on in enumerate(pixel) if on) for pixel in zip(*lit, strict=True))
    image = canvas(width, height)
    corner = typeset.offset(width - source.width, align), typeset.offset(height - source.height, valign)
    image.paste(Image.frombytes("L", source.size, pixels), corner)
    return to_bitmap(image)


def _brightest(image: Image.Image) -> Image.Image:
    """By luminance a red icon would all but vanish on a one-colour panel."""
    return image.convert("HSV").getchannel("V")


def _decode(data: bytes) -> Image.Image:
    too_large = TooLargeError(f"the picture has more than {MOST_PICTURE_PIXELS} pixels (2048x2048)")
    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF", "BMP")) as image:
            if image.width * image.height > MOST_PICTURE_PIXELS:
                raise too_large
            upright = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        raise InvalidError("the picture is damaged, or is not a PNG, JPEG, GIF or BMP") from error
    return Image.alpha_composite(Image.new("RGBA", upright.size, "black"), upright).convert("RGB")


def script_text(
    runs: Sequence[Run], path: Path, width: int, height: int, align: int, valign: int
) -> Bitmap | None:
    """Text in the user's font, shrunk until it fits. None if it never does, or the font lacks a character."""
    lines = typeset.split_lines(runs)
    line_height = min(typeset.line_height(lines[0]), height // len(lines))
    for size in range(line_height, _SMALLEST_SCRIPT - 1, -1):
        font = outline_font(str(path), size)
        boxes = [font.getbbox("".join(run.text for run in line), "1", anchor="ls") for line in lines]
        top, bottom = min(box[1] for box in boxes), max(box[3] for box in boxes)
        if bottom - top <= line_height and all(box[2] <= width for box in boxes):
            break
    else:
        return None
    if not all(font_has(font, char) for char in {char for run in runs for char in run.text}):
        return None
    image = canvas(width, height)
    draw = ImageDraw.Draw(image)
    draw.fontmode = "1"
    baseline = typeset.offset(height - line_height * len(lines), valign) + (line_height - bottom - top) // 2
    for line, box in zip(lines, boxes, strict=True):
        x: float = typeset.offset(width - int(box[2]), align)
        for run in line:
            draw.text((x, baseline), run.text, run.color, font, anchor="ls")
            x += font.getlength(run.text, "1")
        baseline += line_height
    return to_bitmap(image)

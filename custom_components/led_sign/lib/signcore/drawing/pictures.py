"""Picture files as the pixels of a panel. What is lit is the shape that a person sees in them."""

import io
from collections import Counter
from itertools import islice
from weakref import WeakKeyDictionary

from PIL import Image, ImageChops, ImageOps, ImageSequence, ImageStat, PngImagePlugin

from ..basics.colors import Color, Palette
from ..basics.errors import InvalidError, TooLargeError
from ..card import typeset
from ..card.views import Bitmap
from ..commands.content import Picture
from .paint import canvas, to_bitmap

MOST_PICTURE_PIXELS = 2048 * 2048
_MOST_FRAMES = 64
_SAMPLE = 64
_FLAT_COLORS, _FLAT_SHARE = 6, 0.8
"""Artwork has most of its pixels in so few colours. Anything else is a photograph."""
_NEAR_BLACK = 48
_LEAST_CONTRAST = 20
_PAPER = 200
_KIND, _PHOTOGRAPH = "ledsign2mqtt", "photograph"
_decoded: WeakKeyDictionary[Picture, Image.Image] = WeakKeyDictionary()
"""Kept while the command lives, for signs of other sizes."""


def picture(
    data: bytes, width: int, height: int, palette: Palette, align: int, valign: int, ink: Color = Color.RED
) -> Bitmap:
    """Scaled to fit. `ink` is for shapes in a colour that would leave the panel dark."""
    source = _decode(data)
    scale = min(width / source.width, height / source.height)
    small = source.resize(_size_within(source, width, height), Image.Resampling.BOX)
    lit = _dithered(small, palette) if _is_photograph(source) else _crisp(small, palette, ink)
    # Enlarged by whole steps only, and afterwards, so that each of its pixels stays one block.
    steps = max(int(scale), 1)
    lit = lit.resize((lit.width * steps, lit.height * steps), Image.Resampling.NEAREST)
    image = canvas(width, height)
    image.paste(lit, (typeset.offset(width - lit.width, align), typeset.offset(height - lit.height, valign)))
    return to_bitmap(image)


def reduced(large: Picture, width: int, height: int) -> bytes:
    """A file with no more pixels than such a panel can show of it."""
    if large not in _decoded:
        _decoded[large] = _decode(large.data)
    source = _decoded[large]
    small = source.resize(_size_within(source, width, height), Image.Resampling.BOX)
    # Scaling blends the edges of artwork, which must not turn it into a photograph.
    notes = PngImagePlugin.PngInfo()
    notes.add_text(_KIND, _PHOTOGRAPH if _is_photograph(source) else "artwork")
    small.save(file := io.BytesIO(), "PNG", pnginfo=notes)
    return file.getvalue()


def _size_within(image: Image.Image, width: int, height: int) -> tuple[int, int]:
    scale = min(width / image.width, height / image.height, 1)
    return max(round(image.width * scale), 1), max(round(image.height * scale), 1)


def _on_black(image: Image.Image) -> Image.Image:
    return Image.alpha_composite(Image.new("RGBA", image.size, "black"), image).convert("RGB")


def _brightest(image: Image.Image) -> Image.Image:
    """By luminance a red icon would all but vanish."""
    return image.convert("HSV").getchannel("V")


def _pixels(image: Image.Image) -> list[bytes]:
    data, size = image.tobytes(), len(image.getbands())
    return [data[at : at + size] for at in range(0, len(data), size)]


def _is_photograph(image: Image.Image) -> bool:
    if _KIND in image.info:
        return bool(image.info[_KIND] == _PHOTOGRAPH)
    if max(image.size) <= 16:
        return False
    sample = _on_black(image.resize((_SAMPLE, _SAMPLE), Image.Resampling.NEAREST))
    counts = Counter(_pixels(ImageOps.posterize(sample, 4)))
    return sum(count for _, count in counts.most_common(_FLAT_COLORS)) < _FLAT_SHARE * _SAMPLE**2


def _dithered(image: Image.Image, palette: Palette) -> Image.Image:
    """Each diode on its own, since each is either lit or not."""
    flat = _on_black(image)
    red, green, blue = flat.split()
    planes = {
        Palette.MONO: [_brightest(flat)],
        Palette.DUAL: [red, ImageChops.lighter(green, blue)],
        Palette.RGB: [red, green, blue],
    }[palette]
    lit = [plane.convert("1").convert("L").tobytes() for plane in planes]
    pixels = bytes(sum(1 << bit for bit, on in enumerate(pixel) if on) for pixel in zip(*lit, strict=True))
    return Image.frombytes("L", image.size, pixels)


def _crisp(image: Image.Image, palette: Palette, ink: Color) -> Image.Image:
    pixels = _pixels(image)

    def color_of(pixel: bytes) -> Color:
        return ink if max(pixel[:3]) < _NEAR_BLACK else _nearest(pixel, palette)

    colors = {pixel: color_of(pixel) for pixel in set(pixels)}
    shape = _shape(pixels, image.width, colors)
    if any(min(pixel) > _PAPER for pixel in colors.keys() - shape):
        colors |= {pixel: color_of(_without_paper(pixel)) for pixel in shape}
    return Image.frombytes("L", image.size, bytes(colors[each] * (each in shape) for each in pixels))


def _without_paper(pixel: bytes) -> bytes:
    """The edge of a red shape on white is pink, which would light other diodes too."""
    white = min(pixel[:3])
    return bytes(255 * (level - white) // max(255 - white, 1) for level in pixel[:3])


def _nearest(pixel: bytes, palette: Palette) -> Color:
    red, green, blue = (255 * (2 * level > max(pixel[:3])) for level in pixel[:3])
    return palette.nearest((red, green, blue))


def _shape(pixels: list[bytes], width: int, colors: dict[bytes, Color]) -> set[bytes]:
    """The pixel values that stand out from the background."""
    most_opaque = max(pixel[3] for pixel in colors)
    solid = {pixel for pixel in colors if 2 * pixel[3] > most_opaque}
    if not solid:
        return solid
    darkest, brightest = (pick(max(pixel[:3]) for pixel in solid) for pick in (min, max))
    bright = {pixel for pixel in solid if 2 * max(pixel[:3]) > darkest + brightest}
    if len(solid) < len(colors):
        # Dark parts of a cut-out are its details, unless it is dark for the most part.
        dark = {pixel for pixel in solid if max(pixel[:3]) < _NEAR_BLACK}
        return (
            solid
            if 2 * sum(each in dark for each in pixels) > sum(each in solid for each in pixels)
            else solid - dark
        )
    edge = Counter(pixels[:width] + pixels[-width:] + pixels[::width] + pixels[width - 1 :: width])
    ground, _ = edge.most_common(1)[0]
    distances = {pixel: max(abs(a - b) for a, b in zip(pixel, ground, strict=True)) for pixel in solid}
    if (furthest := max(distances.values())) < _LEAST_CONTRAST:
        return solid if brightest >= _NEAR_BLACK else set()
    apart = {pixel for pixel in solid if 3 * distances[pixel] > furthest}
    like_ground = sum(times for pixel, times in edge.items() if pixel not in apart)
    if max(ground[:3]) < _NEAR_BLACK:
        return apart
    # Paper is never the shape. Nor is a coloured ground, if the panel could not tell the shape from it.
    merges = all(colors[pixel] == colors[ground] for pixel in apart) and darkest >= _NEAR_BLACK
    if like_ground >= 0.75 * edge.total() and (min(ground[:3]) > _PAPER or merges):
        return apart
    return bright if darkest < _NEAR_BLACK else solid


def _decode(data: bytes) -> Image.Image:
    too_large = TooLargeError(f"the picture has more than {MOST_PICTURE_PIXELS} pixels (2048x2048)")
    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF", "BMP")) as image:
            if image.width * image.height > MOST_PICTURE_PIXELS:
                raise too_large
            return _telling_frame(image)
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        raise InvalidError("the picture is damaged, or is not a PNG, JPEG, GIF or BMP") from error


def _telling_frame(image: Image.Image) -> Image.Image:
    """The first, unless an animation starts in the dark."""
    if not getattr(image, "is_animated", False):
        return ImageOps.exif_transpose(image).convert("RGBA")
    most = min(_MOST_FRAMES, 4 * MOST_PICTURE_PIXELS // (image.width * image.height))
    frames = [frame.convert("RGBA") for frame in islice(ImageSequence.Iterator(image), most)]
    lights = [ImageStat.Stat(_brightest(_on_black(frame))).sum[0] for frame in frames]
    if not any(lights):
        lights = [ImageStat.Stat(frame.getchannel("A")).sum[0] for frame in frames]
    return frames[0 if 2 * lights[0] > max(lights) else lights.index(max(lights))]

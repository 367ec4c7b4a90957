"""Where an area puts its character cells.

Text is always laid out in rows from the left. For another direction, the cells are turned or mirrored
beforehand and the page is turned back afterwards.
"""

from dataclasses import replace

from PIL import Image

from signcore.card.typeset import offset
from signcore.card.views import START
from signcore.drawing.paint import canvas
from signcore.families.bx.areas import ALIGNMENTS
from signcore.families.bx.fields import Area

from .markup import Line

_ALIGNMENTS = {code: alignment for alignment, code in ALIGNMENTS.items()}
_THERE_AND_BACK = {
    1: (Image.Transpose.FLIP_LEFT_RIGHT, Image.Transpose.FLIP_LEFT_RIGHT),
    2: (Image.Transpose.TRANSPOSE, Image.Transpose.TRANSPOSE),
    3: (Image.Transpose.ROTATE_90, Image.Transpose.ROTATE_270),
}


def _in_batches(images: Line, axis: int, room: int, gap: int) -> list[Line]:
    """As many at a time as fit side by side (axis 0) or one above the other (axis 1)."""
    batches: list[Line] = [[]]
    used = 0
    for image in images:
        if batches[-1] and used + image.size[axis] > room:
            batches.append([])
            used = 0
        batches[-1].append(image)
        used += image.size[axis] + gap
    return batches


def _row(cells: Line, gap: int) -> Image.Image:
    row = canvas(sum(cell.width + gap for cell in cells) - gap, max(cell.height for cell in cells))
    x = 0
    for cell in cells:
        row.paste(cell, (x, row.height - cell.height))
        x += cell.width + gap
    return row


def _page(rows: Line, area: Area, width: int) -> Image.Image:
    page = canvas(width, area.height)
    used = sum(row.height + area.line_gap for row in rows) - area.line_gap
    y = offset(area.height - used, _ALIGNMENTS.get(area.alignment >> 2 & 3, START))
    for row in rows:
        page.paste(row, (offset(width - row.width, _ALIGNMENTS.get(area.alignment & 3, START)), y))
        y += row.height + area.line_gap
    return page


def strip(lines: list[Line], area: Area) -> Image.Image:
    """All the text in one line, as high as the area."""
    cells = [cell for line in lines for cell in line]
    row = _row(cells[::-1] if area.typesetting.direction == 1 else cells, area.typesetting.letter_gap)
    return _page([row], area, row.width)


def pages(lines: list[Line], area: Area) -> list[Image.Image]:
    direction = area.typesetting.direction
    if direction not in _THERE_AND_BACK:
        return _pages_in_rows(lines, area)
    there, back = _THERE_AND_BACK[direction]
    if direction > 1:
        area = replace(area, width=area.height, height=area.width)
    turned = [[cell.transpose(there) for cell in line] for line in lines]
    return [page.transpose(back) for page in _pages_in_rows(turned, area)]


def _pages_in_rows(lines: list[Line], area: Area) -> list[Image.Image]:
    gap = area.typesetting.letter_gap
    if area.lines == 1:
        lines = [[cell for line in lines for cell in line]]
    if area.lines == 1 or area.wrapping == 2:
        lines = [part for line in lines for part in _in_batches(line, 0, area.width, gap)]
    rows = [_row(line, gap) for line in lines]
    room = 0 if area.lines == 1 else area.height
    return [_page(batch, area, area.width) for batch in _in_batches(rows, 1, room, area.line_gap)]

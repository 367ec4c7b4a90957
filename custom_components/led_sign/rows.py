"""The entities of a sign: the library's table, and those that MQTT discovery cannot offer."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from .lib.signcore.entities import Entity as Row
from .lib.signcore.entities import entities_of

GLYPH_BUTTONS = (
    Row("button", "upload_glyphs", "Upload glyphs", "mdi:format-font", category="config"),
    Row("button", "remove_glyphs", "Remove glyphs", "mdi:format-clear", category="config", enabled=False),
)
"""Only for a sign that Home Assistant drives itself: no topic changes a card's fonts."""


def rows_of(info: Mapping[str, Any]) -> Iterator[Row]:
    for row in entities_of(info):
        if row.platform == "sensor" and row.zone:
            # It changes at each turn of a page, and the recorder would keep every change.
            yield replace(row, enabled=False)
            name = str(row.name).replace("Current page", "Page")
            yield Row("select", row.key, name, "mdi:pin", ("zones", row.zone, "page"))
        else:
            yield row
    if info["speech"]:
        yield Row("media_player", "speaker", None, "mdi:account-voice")


def unique_id_of(sign_id: str, row: Row) -> str:
    # A select has the key of the sensor beside it.
    return f"{sign_id}:{'select:' * (row.platform == 'select')}{row.key}"

"""The picture of an image or camera entity, made small enough for a command."""

import base64
import io

from homeassistant.components import camera, image
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from PIL import Image

from .const import DOMAIN

_MOST_PIXELS = 100_000
"""Even noise with transparency then stays under the library's limit in bytes."""


async def async_picture_of(hass: HomeAssistant, entity_id: str) -> str:
    try:
        if entity_id.startswith("camera."):
            content = (await camera.async_get_image(hass, entity_id)).content
        else:
            content = (await image.async_get_image(hass, entity_id)).content
        return await hass.async_add_executor_job(_shrunk, content)
    except (HomeAssistantError, KeyError, OSError, Image.DecompressionBombError) as error:
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key="no_picture",
            translation_placeholders={"entity_id": entity_id, "detail": str(error)},
        ) from error


def _shrunk(content: bytes) -> str:
    output = io.BytesIO()
    with Image.open(io.BytesIO(content)) as picture:
        scale = (_MOST_PIXELS / (picture.width * picture.height)) ** 0.5
        picture.thumbnail((picture.width * scale, picture.height * scale))
        picture.convert("RGBA").save(output, "PNG")
    return base64.b64encode(output.getvalue()).decode()

"""A picture from an entity, the media library or a file, made small enough for a command."""

import base64
import io
import re
from pathlib import Path
from typing import Any

from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import camera, image, media_source
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from PIL import Image, ImageOps

from .messages import failure, mistake
from .permissions import Permissions

_MOST_PIXELS = 100_000
"""Even noise with transparency then stays under the library's limit in bytes."""
_ENTITY = re.compile(r"(?:media-source://\w+/)?((?:camera|image)\.(?!(?:png|jpe?g|gif|bmp)$)\w+)")
_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "WEBP")


async def async_picture_from(hass: HomeAssistant, source: Any, permissions: Permissions) -> Any:
    """What the library takes already, such as base64, is given back as it is."""
    if isinstance(source, dict):
        source = source.get("media_content_id", source)
    # Base64 has no dot and no colon.
    if not isinstance(source, str) or source.startswith("data:") or not re.search("[.:]", source):
        return source
    if entity := _ENTITY.fullmatch(source):
        permissions.require(entity[1], POLICY_READ)
    try:
        file = await (_async_of_entity(hass, entity[1]) if entity else _async_path_of(hass, source))
        return await hass.async_add_executor_job(_shrunk, file)
    except ServiceValidationError:
        raise
    except (HomeAssistantError, KeyError, OSError, ValueError, Image.DecompressionBombError) as error:
        raise failure("no_picture", source=source, detail=str(error)) from error


async def _async_of_entity(hass: HomeAssistant, entity_id: str) -> io.BytesIO:
    if entity_id.startswith("camera."):
        return io.BytesIO((await camera.async_get_image(hass, entity_id)).content)
    return io.BytesIO((await image.async_get_image(hass, entity_id)).content)


async def _async_path_of(hass: HomeAssistant, source: str) -> Path:
    if source.startswith("media-source://"):
        if path := (await media_source.async_resolve_media(hass, source, None)).path:
            return path
    elif "://" not in source:
        file = hass.config.path(re.sub("^/local/", "www/", source))
        if await hass.async_add_executor_job(hass.config.is_allowed_path, file):
            return Path(file)
        raise mistake("path_not_allowed", source=source)
    raise mistake("not_a_file", source=source)


def _shrunk(file: Path | io.BytesIO) -> str:
    output = io.BytesIO()
    with Image.open(file, formats=_FORMATS) as picture:
        scale = (_MOST_PIXELS / (picture.width * picture.height)) ** 0.5
        picture.thumbnail((picture.width * scale, picture.height * scale))
        ImageOps.exif_transpose(picture).convert("RGBA").save(output, "PNG")
    return base64.b64encode(output.getvalue()).decode()

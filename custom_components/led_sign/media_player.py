"""The card's voice, as a speaker that text-to-speech can be aimed at."""

from typing import Any, override

from homeassistant.components.media_player import MediaPlayerDeviceClass, MediaPlayerEntity
from homeassistant.components.media_player.const import MediaPlayerEntityFeature, MediaPlayerState
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from yarl import URL

from .connection import Json, LedSignEntry, SignHandle
from .entity import SignEntity, serve
from .messages import mistake

PARALLEL_UPDATES = 0
_FEATURES = (
    MediaPlayerEntityFeature.PLAY_MEDIA
    | MediaPlayerEntityFeature.MEDIA_ANNOUNCE
    | MediaPlayerEntityFeature.VOLUME_SET
    | MediaPlayerEntityFeature.VOLUME_STEP
)


async def async_setup_entry(
    hass: HomeAssistant, entry: LedSignEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    serve(entry, Platform.MEDIA_PLAYER, SignSpeaker, async_add_entities)


class SignSpeaker(SignEntity, MediaPlayerEntity):
    """No card tells whether it is speaking, so it is always idle."""

    _attr_state = MediaPlayerState.IDLE

    def __init__(self, sign: SignHandle, unique_id: str) -> None:
        super().__init__(sign, unique_id)
        self._attr_device_class = MediaPlayerDeviceClass.SPEAKER
        self._attr_supported_features = _FEATURES
        if sign.info["speech_control"]:
            self._attr_supported_features |= MediaPlayerEntityFeature.STOP

    @property
    @override
    def volume_level(self) -> float | None:
        percent: int | None = self._sign.state.get("volume")
        return None if percent is None else percent / 100

    @override
    async def async_set_volume_level(self, volume: float) -> None:
        await self._sign.async_send({"volume": round(volume * 100)})

    @override
    async def async_media_stop(self) -> None:
        await self._sign.async_send({"speech": "stop"})

    @override
    async def async_play_media(self, media_type: str, media_id: str, **kwargs: Any) -> None:
        if media_id.startswith("media-source://tts/"):
            message = URL(media_id).query.get("message")
        else:
            message = media_id if media_type == "text" else None
        if not message:
            raise mistake("no_audio", sign=self._sign.name)
        speech: Json = {"text": message}
        # Blueprints for announcements give it as other speakers take it: a fraction, or a percentage.
        if (volume := (kwargs.get("extra") or {}).get("volume")) is not None:
            speech["volume"] = round(volume * 100) if isinstance(volume, float) and volume <= 1 else volume
        await self._sign.async_send({"say": speech})

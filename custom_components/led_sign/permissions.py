"""Checks what the user behind an action may do."""

from collections.abc import Callable

from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.core import Context, HomeAssistant
from homeassistant.exceptions import Unauthorized, UnknownUser


class Permissions:
    """Those of the user in a context. With no user, as in an automation, all is allowed."""

    def __init__(self, context: Context, check: Callable[[str, str], bool] | None) -> None:
        self._context = context
        self._check = check

    @classmethod
    async def async_of(cls, hass: HomeAssistant, context: Context) -> "Permissions":
        if not context.user_id:
            return cls(context, None)
        if (user := await hass.auth.async_get_user(context.user_id)) is None:
            raise UnknownUser(context=context)
        return cls(context, None if user.is_admin else user.permissions.check_entity)

    def allow(self, entity_id: str | None, policy: str = POLICY_CONTROL) -> bool:
        """Only an administrator may do what no entity stands for."""
        return not self._check or bool(entity_id and self._check(entity_id, policy))

    def require(self, entity_id: str | None, policy: str = POLICY_CONTROL) -> None:
        if not self.allow(entity_id, policy):
            raise Unauthorized(context=self._context, entity_id=entity_id, permission=policy)

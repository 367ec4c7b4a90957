"""The answer to a command."""

import base64
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from ..basics.errors import SignError
from ..card.views import Scene
from .model import CommandId


class Status(StrEnum):
    OK = "ok"
    DEFERRED = "deferred"
    SUPERSEDED = "superseded"
    ERROR = "error"


@dataclass(frozen=True)
class Result:
    status: Status
    id: CommandId = None
    error: SignError | None = None
    warnings: tuple[str, ...] = ()
    reason: str | None = None
    """Why it is deferred."""
    preview: bytes | None = None
    scene: Scene | None = None
    """What the preview is a picture of, for a front end that sets it in motion."""
    rule: str | None = None
    """The name of the rule that made the command."""

    @classmethod
    def failure(cls, error: SignError, command_id: CommandId = None) -> "Result":
        return cls(Status.ERROR, command_id, error)

    def to_json(self) -> dict[str, Any]:
        result: dict[str, Any] = {} if self.id is None else {"id": self.id}
        if self.rule:
            result["rule"] = self.rule
        result["status"] = self.status.value
        if self.error:
            result["error"] = {
                "code": self.error.code,
                "field": self.error.field,
                "message": self.error.message,
            }
        if self.reason:
            result["reason"] = self.reason
        result["warnings"] = list(self.warnings)
        if self.preview:
            result["preview"] = base64.b64encode(self.preview).decode()
        return result

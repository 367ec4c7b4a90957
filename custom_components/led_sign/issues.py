"""Repair issues: what only the user can put right."""

import re

from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry as ir

from .const import DOMAIN

_CHINESE = re.compile("[\u4e00-\u9fff]")


def set_issue(hass: HomeAssistant, kind: str, owner: str, placeholders: dict[str, str] | None) -> None:
    """Raise the issue, or with no placeholders withdraw it. `owner` starts with a config entry's id."""
    if placeholders is None:
        ir.async_delete_issue(hass, DOMAIN, f"{owner}:{kind}")
        return
    ir.async_create_issue(
        hass,
        DOMAIN,
        f"{owner}:{kind}",
        is_fixable=False,
        severity=ir.IssueSeverity.WARNING,
        translation_key=kind,
        translation_placeholders=placeholders,
    )


def note_unshown_chinese(hass: HomeAssistant, sign_id: str, name: str, sent: str) -> None:
    if _CHINESE.search(sent):
        set_issue(hass, "no_chinese_font", sign_id, {"sign": name})


def withdraw_issues(hass: HomeAssistant, entry_id: str) -> None:
    for domain, issue_id in list(ir.async_get(hass).issues):
        if domain == DOMAIN and issue_id.startswith(entry_id):
            ir.async_delete_issue(hass, DOMAIN, issue_id)

"""The record by which a card family is known."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..links.switchboard import Introduction
from .driver import Driver

if TYPE_CHECKING:
    from .maintenance.maintainer import Maintainer


@dataclass(frozen=True)
class Family:
    """All that code outside a family's folder may know of it."""

    driver: type[Driver]
    introduction: Introduction
    """How its cards say who they are when they dial in."""
    usual_port: int
    raw_ethernet: bool
    load_maintainer: Callable[[], "type[Maintainer]"]
    """A running bridge needs no maintainer, so it is imported on first use."""

    @property
    def maintainer(self) -> "type[Maintainer]":
        return self.load_maintainer()

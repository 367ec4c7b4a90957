"""One zone, and the programs that play in it."""

from dataclasses import dataclass, field
from datetime import datetime

from signcore.families.zkled import commands
from signcore.families.zkled.fields import ERASE_FIRST
from signcore.geometry import Rect

from .screen import Screen
from .shows import Show


@dataclass
class Player:
    rect: Rect
    temporary: dict[int, tuple[commands.Program, Show]] = field(default_factory=dict)
    current: int | None = None
    started: float = 0

    def load(self, program: commands.Program, show: Show, screen: Screen, now: float) -> None:
        self.current, self.started = program.slot.program >> 8, now
        self.temporary[self.current] = program, show
        if program.slot.style & ERASE_FIRST:
            screen.fill(self.rect, 0)

    def paint(self, screen: Screen, now: float, time: datetime) -> None:
        if self.current in self.temporary:
            show = self.temporary[self.current][1]
            if now - self.started < show.seconds:
                (screen.overlay if show.still else screen.cover)(
                    self.rect, show.frame(now - self.started, time)
                )

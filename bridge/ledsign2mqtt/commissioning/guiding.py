"""`card check --guided`: what only eyes and ears can settle. Nothing here writes flash."""

import asyncio
import json
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, TypeVar

import typer
import voluptuous as vol

from signcore.basics import values
from signcore.basics.colors import Palette
from signcore.basics.errors import CardRefusedError, NoReplyError, SignError
from signcore.basics.geometry import parse_size
from signcore.card.driver import Driver
from signcore.card.speech import Speech
from signcore.card.views import Effect
from signcore.commands.content import Content, Look, Piece, Text
from signcore.composing.composed import Composed
from signcore.composing.composer import compose

from . import terminal
from .pattern import ADVICE, letter_colors, make_pattern, show_scene
from .session import Session
from .traffic import overhear

_SCROLLING = "START 1 2 3 4 5 6 7 8 9 0 END"
_WORDS = "One, two, three"
_RELAY_SECONDS = 1
_CLOSE_ENOUGH = 0.15

T = TypeVar("T")


@dataclass
class Findings:
    """The questions with their answers, and what follows from them."""

    answers: list[dict[str, Any]] = field(default_factory=list)
    settings: dict[str, object] = field(default_factory=dict)
    advice: list[str] = field(default_factory=list)
    frames: list[str] = field(default_factory=list)
    """Those since the last question."""

    def to_json(self) -> dict[str, Any]:
        return {
            "answers": self.answers,
            "settings": self.settings,
            "advice": self.advice,
            "last_frames": self.frames,
        }

    def note(self, question: str, answer: object) -> None:
        self.answers.append({"question": question, "answer": answer, "frames": self.frames})
        self.frames = []

    def show(self) -> None:
        for advice in self.advice:
            typer.echo(advice)
        typer.echo(
            "Add these settings to the sign:" if self.settings else "The sign needs no further settings."
        )
        for name, value in self.settings.items():
            typer.echo(f"    {name}: {value if isinstance(value, str) else json.dumps(value)}")


class _Guide:
    """Each check goes on with the settings that those before it have found."""

    def __init__(self, session: Session, findings: Findings) -> None:
        self._session = session
        self._findings = findings
        self._driver = session.driver

    def _yes(self, question: str) -> bool:
        # Enter alone is no answer, so that nothing is switched or recorded by a slip.
        self._findings.note(question, answer := typer.confirm(question, default=None, err=True))
        return answer

    def _ask(self, question: str, parse: Callable[[str], T]) -> T | None:
        while text := typer.prompt(
            f"{question} (Enter to skip)", default="", show_default=False, err=True
        ).strip():
            try:
                answer = parse(text)
            except vol.Invalid as error:
                terminal.note(error.msg)
            else:
                self._findings.note(question, text)
                return answer
        self._findings.note(question, None)
        return None

    async def _with(self, options: Mapping[str, object] | None = None, **changes: Any) -> Driver:
        """A driver for the same card, with other settings."""
        old = self._driver
        settings = replace(old.settings, options={**old.settings.options, **(options or {})}, **changes)
        driver = Session(self._session.bus, replace(settings, baud=old.channel.baud or None)).driver
        driver.learn(old.facts)
        await driver.read()
        await driver.forget()
        return driver

    async def _show(self, text: str, effect: Effect) -> Composed:
        driver = self._driver
        screen = driver.usable(driver.capabilities.screen) or driver.capabilities.screen

        def composed() -> Composed:
            content = Content(Text((Piece(text),)), Look(effect=effect))
            return compose(content, screen, driver, datetime.now().astimezone(), may_draw=False)

        await asyncio.sleep(driver.pause_after_content)
        await show_scene(driver, lambda: {screen: composed().view})
        return composed()

    async def pattern(self) -> None:
        findings = self._findings
        await self._driver.set_power(True)
        await self._driver.forget()
        if not await self._pattern_is_whole():
            if size := self._ask("How many pixels wide and high is the panel, as in 96x16?", parse_size):
                findings.advice.append(
                    "If the card is set to another size, first run `card set size={}x{}`.".format(*size)
                )
                findings.settings["size"] = "{}x{}".format(*size)
                self._driver = await self._with(size=size)
            else:
                findings.advice.append(f"`card get` lists the settings for these faults:\n{ADVICE}")
        elif not self._driver.capabilities.size_known:
            findings.settings["size"] = "{}x{}".format(*self._driver.capabilities.screen[2:])
        if not self._yes(f"Are the letters in these colours: {letter_colors(self._driver.capabilities)}?"):
            palette = self._ask("Which diodes has the panel: mono, dual or rgb?", values.choice(Palette))
            if palette and palette is not self._driver.capabilities.colors:
                findings.settings["colors"] = palette.value
            else:
                findings.advice.append(
                    "The colours are mixed up: see the colour order in `card get`, and the cables."
                )

    async def _pattern_is_whole(self) -> bool:
        await show_scene(self._driver, lambda: make_pattern(self._driver)[0])
        typer.echo(f"The sign should show {make_pattern(self._driver)[1]}.", err=True)
        return self._yes("Is it whole, and does it reach the edges?")

    async def centring(self) -> None:
        await self._show("Hi", Effect.STILL)
        if self._yes("Is the word Hi in the middle of the sign?"):
            return
        if remedy := self._driver.alignment_remedy:
            self._driver = await self._with(remedy)
            await self._show("Hi", Effect.STILL)
            if self._yes("Is it in the middle now?"):
                self._findings.settings |= remedy
                return
        self._findings.advice.append("Text is off centre: check `size` against the panel.")

    async def scrolling(self) -> None:
        expected = (await self._show(_SCROLLING, Effect.SCROLL_LEFT)).pass_seconds
        if not self._yes("Does a line of text move to the left?"):
            self._findings.advice.append(
                "The card does not scroll: use `effect: still`, and send us this report."
            )
            return
        question = "How many seconds pass from one START coming in to the next?"
        if seconds := self._ask(question, values.number(0.2, 600)):
            factor = seconds / expected * self._driver.settings.scroll_time
            if abs(seconds / expected - 1) > _CLOSE_ENOUGH:
                self._findings.settings["scroll_time"] = min(max(round(factor, 2), 0.05), 20)

    async def speech(self) -> None:
        if self._driver.capabilities.speech is False and not self._yes("Has the card a loudspeaker?"):
            return
        for variant in self._driver.speech_variants:
            driver = await self._with(variant, speech=True)
            with suppress(CardRefusedError, NoReplyError):
                await driver.say(Speech(_WORDS))
                if self._yes(f"Did the sign say: {_WORDS}?"):
                    self._findings.settings |= dict(variant) | (
                        {} if self._driver.capabilities.speech else {"speech": True}
                    )
                    return
        if self._driver.capabilities.speech is not False:
            self._findings.settings["speech"] = False

    async def relay(self) -> None:
        terminal.note(
            "The next check switches relay 1 for a second, and back. Whatever is wired to it will act, "
            "such as a gate. The relay may also feed the panel, which then goes dark for that second."
        )
        if not self._yes("May the relay be switched?"):
            return
        count = self._driver.settings.relays or 1
        for variant in self._driver.relay_variants if count == 1 else [{}]:
            driver = await self._with(variant, relays=count)
            with suppress(CardRefusedError, NoReplyError):
                await self._click(driver)
                if self._yes("Did the relay click, or the panel blink?"):
                    self._findings.settings |= {} if self._driver.settings.relays else {"relays": 1}
                    self._findings.settings |= variant
                    return
        self._findings.advice.append(
            "No relay answered: leave `relays` out, unless you can check its wiring."
        )

    async def _click(self, driver: Driver) -> None:
        at_rest = driver.relays_at_power_up()[1]
        try:
            await driver.set_relay(1, {1: not at_rest})
            await asyncio.sleep(_RELAY_SECONDS)
        finally:
            try:
                await driver.set_relay(1, {1: at_rest})
            except NoReplyError:
                terminal.note("The card did not confirm that relay 1 is back as it was: check it.")
                raise
            await driver.let_go_of_relays()

    async def clear(self) -> None:
        await asyncio.sleep(self._driver.pause_after_content)
        await self._driver.forget()
        await show_scene(self._driver, dict)

    @property
    def checks(self) -> list[Callable[[], Awaitable[None]]]:
        return [self.pattern, self.centring, self.scrolling, self.speech, self.relay]


async def guide(session: Session, findings: Findings) -> None:
    """What was found before an interruption is kept."""
    steps = _Guide(session, findings)
    with overhear(lambda _, direction, data: findings.frames.append(f"{direction} {data.hex(' ')}")):
        try:
            for check in steps.checks:
                try:
                    await check()
                except SignError as error:
                    findings.note(f"The {check.__name__} check failed", str(error))
                    findings.advice.append(f"The {check.__name__} check failed: {error}")
        except typer.Abort:
            findings.advice.append("\nThe check was broken off, so these findings are not complete.")
        finally:
            with suppress(SignError):
                await steps.clear()

"""The command line."""

import asyncio
import gc
import io
import json
import logging
import os
import re
import sys
import zlib
from collections.abc import Callable, Coroutine
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, TypeVar

import typer
import voluptuous as vol
from typer.core import TyperCommand

from signcore.basics import values
from signcore.basics.errors import SignError
from signcore.commands.result import Result

from . import __version__
from .commissioning.cli import add_commands
from .config import USUAL_FILE, load_config
from .errors import UserError
from .virtual.quirks import Quirk, quirks_of

_ALLOCATIONS_BETWEEN_COLLECTIONS = 20_000
_THREAD_TURN = 0.0005

T = TypeVar("T")
ConfigFile = Annotated[Path, typer.Option("--config", "-c", metavar="FILE", help="The configuration file.")]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Log more.")]
Traffic = Annotated[bool, typer.Option("--traffic", help="Log every frame, explained field by field.")]

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"ledsign2mqtt {__version__}")
        raise typer.Exit


@app.callback()
def _main(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Onbon BX and Jinhan ZkLED LED signs on MQTT and in Home Assistant."""


@app.command()
def run(config: ConfigFile = USUAL_FILE, verbose: Verbose = False, traffic: Traffic = False) -> None:
    """Run the bridge. SIGHUP reloads the configuration."""
    from .app import run_bridge

    _log(logging.DEBUG if verbose else logging.INFO, traffic=traffic)
    # With hundreds of signs, the collector's usual pace takes a large share of the time.
    gc.freeze()
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
    # While a thread lays out a picture, the event loop waits this long after each system call.
    sys.setswitchinterval(_THREAD_TURN)
    _complete(run_bridge(config))


@app.command()
def demo(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="The page's. Default: 8080, or a free one.")
    ] = None,
    mqtt_port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="The broker's. Default: 1883, or a free one.")
    ] = None,
    traffic: Traffic = False,
) -> None:
    """Try it with no hardware: a broker, two virtual signs and a web page, all on this machine."""
    from .demo import run_demo

    _log(logging.WARNING, traffic=traffic)
    _complete(run_demo(port, mqtt_port, lambda words: print(words, flush=True)))


@app.command()
def check(
    config: ConfigFile = USUAL_FILE,
    topic: Annotated[str | None, typer.Option(help="Show what the rules make of a message on it.")] = None,
    payload: Annotated[str | None, typer.Option(help="That message. - reads standard input.")] = None,
) -> None:
    """Check a configuration file. Connects to nothing."""
    if payload is not None and topic is None:
        raise UserError("--payload needs a --topic")
    if topic and ("+" in topic or "#" in topic):
        raise UserError("--topic is that of one message, and so has no + or #")
    checked = load_config(config)
    if topic is not None:
        from .rules.rehearsal import rehearse

        raise typer.Exit(not rehearse(checked, topic, _bytes_of(payload or ""), print))
    print(f"{config} is valid.")
    print(f"  {'embedded broker' if checked.mqtt.embedded else 'broker'}: {checked.mqtt.address}")
    for name, sign in checked.signs.items():
        size = " {}x{}".format(*sign.size) if sign.size else ""
        address = "" if sign.address is None else f", address {sign.address}"
        print(f"  sign {name}: {sign.protocol}{size} on {sign.connection}{address}")
    for name, group in checked.groups.items():
        print(f"  group {name}: {', '.join(group.signs)}")
    for rule in checked.rules:
        print(f"  rule {rule.name}: to {rule.to}")


def _bytes_of(payload: str) -> bytes:
    return sys.stdin.buffer.read() if payload == "-" else os.fsencode(payload)


class _TakesAnyText(TyperCommand):
    """Text such as -5°C is a payload, and no option."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options: list[str] = []
        words: list[str] = []
        rest = iter(args)
        for word in rest:
            if word == "--":
                words += rest
            elif word in ("-c", "--config"):
                options += [word, next(rest, "")]
            elif re.fullmatch(r"-h|--[a-z][\w-]*(=.*)?", word) or (
                word[:2] == "-c" and os.path.exists(word[2:])  # noqa: PTH110 - text may be too long for Path
            ):
                options.append(word)
            else:
                words.append(word)
        return super().parse_args(ctx, [*options, "--", *words])


@app.command(cls=_TakesAnyText)
def send(
    sign: Annotated[str, typer.Argument(help="A sign or a group.")],
    payload: Annotated[
        str, typer.Argument(help="Text or JSON, as for the set topic. - reads standard input.")
    ],
    config: ConfigFile = USUAL_FILE,
    traffic: Traffic = False,
) -> None:
    """Send one command with no broker, and print its result."""
    from . import direct

    def report(name: str, result: Result) -> None:
        answer = {"sign": name, **result.to_json()}
        line = json.dumps(answer, ensure_ascii=False)
        try:
            line.encode(sys.stdout.encoding)
        except UnicodeEncodeError:
            line = json.dumps(answer)
        print(line, flush=True)

    _log(logging.WARNING, traffic=traffic)
    if not _complete(direct.send(load_config(config), sign, _bytes_of(payload), report)):
        raise typer.Exit(1)


_QUIRKS = "\n\n".join(
    f"{title}:\n\n" + "\n\n".join(f"{q.word}: {q.description}" for q in Quirk if q.protocol == protocol)
    for protocol, title in ((None, "Quirks of both families"), ("bx", "Of BX"), ("zkled", "Of ZkLED"))
)


@app.command(epilog=_QUIRKS)
def simulate(
    protocol: Annotated[str | None, typer.Option(help="bx or zkled.")] = None,
    listen: Annotated[
        str, typer.Option(help="tcp://, udp:// or dial:// with HOST:PORT; ethernet://INTERFACE; or pty.")
    ] = "tcp://127.0.0.1:5005",
    size: Annotated[str | None, typer.Option(help="In pixels. Default: 128x32.")] = None,
    colors: Annotated[str | None, typer.Option(help="mono, dual or rgb. Default: dual.")] = None,
    model: Annotated[str | None, typer.Option(help="A BX model, such as BX-5K1.")] = None,
    address: Annotated[
        list[str] | None, typer.Option(help="Repeat it for several cards on one line.")
    ] = None,
    baud: Annotated[int | None, typer.Option(min=300, help="The card's rate; bytes are paced to it.")] = None,
    speech: Annotated[
        bool | None, typer.Option(help="Whether the card has a voice. Default: it has.")
    ] = None,
    quirk: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="One of those below. Repeat it for more.")
    ] = None,
    profile: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A report of `card check`, whose card it is to be like."),
    ] = None,
) -> None:
    """Run a virtual card, and draw it in the terminal."""
    from signcore.basics.colors import Palette
    from signcore.basics.geometry import parse_size
    from signcore.families import FAMILIES

    from .commissioning.profiles import load_profile
    from .simulate import run_simulation
    from .virtual.card import CardSpec
    from .virtual.families import VIRTUAL_CARDS

    reported, spec = load_profile(profile) if profile else (None, CardSpec())
    if not (protocol := protocol or reported):
        raise UserError("Give --protocol bx or --protocol zkled, or a --profile")
    protocol = _option("protocol", values.choice([reported] if reported else list(FAMILIES)), protocol)
    fields = FAMILIES[protocol].driver.setting_fields
    addresses = [_option("address", fields["address"], each) for each in address or ()]
    spec = replace(
        spec,
        size=_option("size", parse_size, size) if size else spec.size,
        colors=_option("colors", values.choice(Palette), colors) if colors else spec.colors,
        model=_option("model", fields.get("model", values.text), model) if model else spec.model,
        speech=spec.speech if speech is None else speech,
        baud=baud,
        # Home Assistant knows a card by its serial number, so two simulators must differ in it.
        batch=(os.getpid() if listen == "pty" else zlib.crc32(listen.encode())) & 0xFFFF,
        quirks=spec.quirks
        | {_option("quirk", values.choice(quirks_of(protocol)), each) for each in quirk or ()},
    )
    cards = [VIRTUAL_CARDS[protocol](replace(spec, address=each)) for each in addresses or [None]]
    _complete(run_simulation(cards, protocol, listen, baud))


add_commands(app)


def _option(name: str, validator: Callable[[Any], T], value: str) -> T:
    try:
        return validator(value)
    except vol.Invalid as error:
        raise UserError(f"--{name}: {error.msg}") from None


def _log(level: int, *, traffic: bool) -> None:
    def name_the_sign(record: logging.LogRecord) -> bool:
        _, is_sign, name = record.name.partition("signcore.sign.")
        record.sign = f"{name}: " if is_sign else ""
        return True

    handler = logging.StreamHandler()
    handler.addFilter(name_the_sign)
    layout = "%(asctime)s %(levelname)s %(sign)s%(message)s"
    logging.basicConfig(format=layout, datefmt="%Y-%m-%d %H:%M:%S", handlers=[handler])
    for package in ("ledsign2mqtt", "signcore"):
        logging.getLogger(package).setLevel(level)
    if traffic:
        from .commissioning.traffic import explain_traffic

        explain_traffic()


def _complete(work: Coroutine[Any, Any, T]) -> T:
    # Windows' usual loop cannot watch the socket of paho's client.
    with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
        return runner.run(work)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A sign's name may have characters that the terminal's encoding lacks.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="ledsign2mqtt")
    except (UserError, SignError) as error:
        sys.exit(f"ledsign2mqtt: {error}")

"""The page's routes, and who may use them."""

import asyncio
import hmac
import logging
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from functools import partial
from importlib.resources import files
from ipaddress import ip_address

import voluptuous as vol
from aiohttp import web
from aiohttp.http import HttpProcessingError
from aiohttp.typedefs import Handler, Middleware

from signcore.basics import icons
from signcore.basics.errors import InvalidError, SignError, TooLargeError
from signcore.commands.encodings import parse_encoding
from signcore.commands.payload import MOST_PAYLOAD_BYTES
from signcore.commands.result import Result
from signcore.links.address import make_url

from ..config.model import WebConfig
from ..errors import cannot_listen
from ..fleet import Fleet, members, read_command
from ..virtual.card import VirtualCard
from .stream import Write, encode, stream_draft, stream_signs

_LOGGER = logging.getLogger(__name__)
_KINDS = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def _without_the_request(record: logging.LogRecord) -> bool:
    """aiohttp's error about a malformed request quotes its lines, which may hold the token."""
    if record.exc_info and isinstance(record.exc_info[1], HttpProcessingError):
        record.msg, record.args, record.exc_info = "Refused a request that is not valid HTTP", (), None
        record.levelno, record.levelname = logging.WARNING, "WARNING"
    return True


_SERVER_LOGGER = logging.getLogger(f"{__name__}.http")
_SERVER_LOGGER.addFilter(_without_the_request)


async def start_web(
    config: WebConfig, fleet: Fleet, cards: Mapping[str, VirtualCard], remedy: str
) -> Callable[[], Awaitable[None]]:
    """Returns what stops it."""

    async def stream(request: web.Request) -> web.StreamResponse:
        return await _streamed(request, partial(stream_signs, fleet, cards, request.query.get("sign")))

    async def draft(request: web.Request) -> web.StreamResponse:
        if not (sign := fleet.signs.get(request.match_info["name"])):
            raise web.HTTPNotFound(text="There is no such sign.")
        try:
            asked = read_command(await _body(request)) or Result.failure(InvalidError("the payload is empty"))
        except SignError as error:
            asked = Result.failure(error)
        return await _streamed(request, partial(stream_draft, fleet, sign, asked))

    async def command(request: web.Request) -> web.Response:
        name, path = request.match_info["name"], request.match_info.get("path")
        try:
            names = members(fleet.config, name)
            encoding = _charset_of(request) or fleet.config.mqtt.payload_encoding
            if (
                asked := read_command(await _body(request), path.split("/") if path else (), encoding)
            ) is None:
                raise InvalidError("the payload is empty")
            results = await fleet.send(names, asked)
        except SignError as error:
            results = {name: Result.failure(error)}
        failed = any(result.error for result in results.values())
        body = encode({name: result.to_json() for name, result in results.items()})
        return web.Response(
            body=body, status=400 if failed else 200, content_type="application/json", charset="utf-8"
        )

    async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
        response.headers.update(_HEADERS)

    app = web.Application(middlewares=[_guard(config)], client_max_size=MOST_PAYLOAD_BYTES)
    app.on_response_prepare.append(add_headers)
    for file in (files(__package__) / "static").iterdir():
        if kind := _KINDS.get(file.name.rpartition(".")[2]):
            app.router.add_get("/" + file.name.removesuffix("index.html"), _file(file.read_bytes(), kind))
    app.router.add_get("/icons.json", _icon_names)
    app.router.add_get("/icons.ttf", _icon_font)
    app.router.add_post("/api/{name}/draft", draft)
    app.router.add_get("/api/stream", stream)
    app.router.add_post("/api/{name}/set", command)
    app.router.add_post("/api/{name}/set/{path:.+}", command)
    runner = web.AppRunner(
        app, access_log=None, logger=_SERVER_LOGGER, handler_cancellation=True, shutdown_timeout=0.1
    )
    await runner.setup()
    try:
        await web.TCPSite(runner, config.host, config.port).start()
    except OSError as error:
        await runner.cleanup()
        raise cannot_listen("The web page", config.host, config.port, error, remedy) from None
    _LOGGER.info("The web page is at %s", make_url("http", config.host, config.port))
    return runner.cleanup


def _charset_of(request: web.Request) -> str | None:
    with suppress(vol.Invalid):
        return request.charset and parse_encoding(request.charset)
    return None


async def _body(request: web.Request) -> bytes:
    try:
        return await request.read()
    except web.HTTPRequestEntityTooLarge:
        raise TooLargeError(f"the payload is over the limit of {MOST_PAYLOAD_BYTES} bytes") from None


async def _streamed(request: web.Request, source: Callable[[Write], Awaitable[None]]) -> web.StreamResponse:
    response = web.StreamResponse(headers={"Content-Type": "application/x-ndjson"})
    await response.prepare(request)
    with suppress(ConnectionError):
        await source(response.write)
    return response


async def _icon_names(_: web.Request) -> web.Response:
    return web.Response(body=encode(await asyncio.to_thread(icons.by_name)), content_type="application/json")


async def _icon_font(_: web.Request) -> web.FileResponse:
    return web.FileResponse(await asyncio.to_thread(icons.font_file))


def _file(body: bytes, kind: str) -> Handler:
    async def serve(_: web.Request) -> web.Response:
        return web.Response(body=body, content_type=kind, charset="utf-8")

    return serve


def _guard(config: WebConfig) -> Middleware:
    def is_ours(host: str) -> bool:
        # A foreign site can point a name of its own at this machine, but not a number.
        with suppress(ValueError):
            address = ip_address(host)
            return address.is_loopback or config.token is not None
        return host in ("localhost", config.host, *config.hosts)

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        host = request.host.lower()
        if not is_ours(host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]):
            raise web.HTTPForbidden(text="This host name is not in web.hosts.")
        if request.headers.get("Origin", f"http://{host}") not in (f"http://{host}", f"https://{host}"):
            raise web.HTTPForbidden(text="Other sites may not use this page.")
        if config.token and request.path.startswith("/api/"):
            given = request.headers.get("Authorization", "").encode(errors="replace")
            if not hmac.compare_digest(given, f"Bearer {config.token}".encode()):
                raise web.HTTPUnauthorized(text="The token is missing or wrong.")
        return await handler(request)

    return guard

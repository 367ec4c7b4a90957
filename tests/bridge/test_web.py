"""The rules of the web page's server."""

import aiohttp
import pytest

TOKEN = "long-enough-token"


@pytest.mark.parametrize(
    ("token", "headers", "status"),
    [
        (None, {}, 200),
        (None, {"Host": "localhost"}, 200),
        (None, {"Host": "elsewhere.invalid"}, 403),
        (None, {"Origin": "http://elsewhere.invalid"}, 403),
        (None, {"Origin": "null"}, 403),
        (TOKEN, {}, 401),
        (TOKEN, {"Authorization": "Bearer wrong"}, 401),
        (TOKEN, {"Authorization": f"Bearer {TOKEN}"}, 200),
        (TOKEN, {"Authorization": f"Bearer {TOKEN}", "Host": "elsewhere.invalid"}, 403),
    ],
)
async def test_who_may_send(site, address, token, headers, status):
    site.config["web"]["token"] = token
    async with (
        site.bridge(),
        aiohttp.ClientSession() as session,
        session.post(f"{address}/api/door/set", data="Hi", headers=headers) as response,
    ):
        assert (response.status, site.text("door")) == (status, "Hi" if status == 200 else "")


async def test_mistakes_get_results_over_http_too(site, address):
    async with site.bridge(), aiohttp.ClientSession() as session:
        for name, body, code in [
            ("dor", "x", "unknown_sign"),
            ("door", "{", "invalid"),
            ("door", "", "invalid"),
        ]:
            async with session.post(f"{address}/api/{name}/set", data=body) as response:
                assert (response.status, (await response.json())[name]["error"]["code"]) == (400, code)


async def test_a_warning_has_the_character_and_a_draft_is_guarded_too(site, address):
    site.config["web"]["token"] = TOKEN
    await site.add("old", "bx", card={"model": "BX-5K1"})
    async with site.bridge(), aiohttp.ClientSession() as session:
        async with session.post(f"{address}/api/old/draft", data="x") as response:
            assert response.status == 401
        session.headers["Authorization"] = f"Bearer {TOKEN}"
        async with session.post(f"{address}/api/old/set", data="癈") as response:
            assert "癈" in await response.text()
        async with session.post(
            f"{address}/api/door/draft", json={"relay": {"1": "ON"}, "dry_run": False}
        ) as response:
            assert b'"ok"' in await response.content.readline()
        assert not any(site.cards["door"].relays)

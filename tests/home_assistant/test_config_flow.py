import pytest
import serialx
from homeassistant.helpers import config_validation as cv
from probatio import to_field_list
from rig import HALVES, answer, begin, make_card, reads, silence

from signcore.families.zkled import commands
from support.system import free_port


def form_fields(step):
    fields = to_field_list(step["data_schema"], custom_serializer=cv.custom_serializer)
    return {field["name"]: field.get("description", {}).get("suggested_value") for field in fields}


@pytest.mark.parametrize(("protocol", "model"), [("bx", "Onbon BX-6K1-YY"), ("zkled", "Jinhan ZkLED")])
async def test_the_family_and_size_are_found(hass, rig, protocol, model):
    card = make_card(protocol, size=(96, 16))
    step = await begin(hass, "tcp", **await rig.tcp(card))
    assert step["description_placeholders"]["card"] == f"{model}, 96×16"
    assert list(form_fields(step)) == ["name"]
    assert (await answer(hass, step, name="Front door"))["data"]["protocol"] == protocol
    await rig.use("text.front_door_text", "set_value", value="Hi")
    assert reads(card, "Hi")


async def test_the_baud_rate_is_found(hass, rig):
    step = await begin(hass, "serial", **rig.serial(make_card("bx", baud=19200)))
    assert (await answer(hass, step, name="door"))["data"]["baud"] == 19200
    assert rig.state("light.door") == "on"


async def test_a_card_in_standby_is_woken(hass, rig, card, direct):
    await rig.use("light.door", "turn_off")
    await hass.config_entries.async_remove(direct.entry_id)
    assert (await begin(hass, "tcp", host="127.0.0.1", port=rig.port))["step_id"] == "found"
    assert card.lit


async def test_the_size_is_asked_for_if_the_card_does_not_tell(hass, rig, card):
    receive, get_size = card.receive, commands.GetSize.code.to_bytes(2, "little")
    card.receive = lambda data: b"" if data[10:12] == get_size else receive(data)
    step = await begin(hass, "tcp", **await rig.tcp(card))
    step = await answer(hass, step, name="door", size="big")
    assert "WIDTHxHEIGHT" in step["description_placeholders"]["detail"]
    await answer(hass, step, name="door", size="64x32")
    assert rig.state("sensor.door_size") == "64x32"


async def test_each_failure_says_what_to_check_and_can_be_put_right(hass, rig, card):
    step = await begin(hass, "tcp", host="127.0.0.1", port=free_port())
    assert step["errors"] == {"base": "cannot_connect"}
    assert "refused" in step["description_placeholders"]["detail"]
    assert (await answer(hass, step, **await rig.tcp()))["errors"] == {"base": "no_answer_tcp"}
    line = await rig.tcp(card)
    assert (await answer(hass, step, **line, address="many"))["errors"] == {"address": "invalid_address"}
    silence(card, True)
    assert (await answer(hass, step, **line))["errors"] == {"base": "silent_mode"}
    silence(card, False)
    assert (await answer(hass, await answer(hass, step, **line), name="door"))["type"] == "create_entry"


async def test_a_port_that_is_missing_or_in_use(hass, rig, card, tmp_path):
    step = await begin(hass, "serial", device=str(tmp_path / "ttyUSB9"))
    assert "No such file" in step["description_placeholders"]["detail"]
    line = rig.serial(card)
    async with serialx.async_serial_for_url(line["device"], baudrate=9600):
        assert "another program" in (await answer(hass, step, **line))["description_placeholders"]["detail"]


async def test_a_card_is_not_added_twice(hass, rig, direct):
    line = {"host": "127.0.0.1", "port": rig.port}
    assert (await begin(hass, "tcp", **line))["reason"] == "already_configured"
    assert (await begin(hass, "tcp", **line, address="0x0101"))["errors"] == {"address": "address_needed"}


async def test_more_signs_join_a_line_that_is_in_use(hass, rig):
    line = await rig.tcp(make_card("bx", address=1), make_card("bx", address=2), make_card())
    await rig.add(line, "bx", address=1)
    second = await answer(hass, await begin(hass, "tcp", **line, address="2"), name="two")
    assert (second["data"]["protocol"], second["data"]["address"]) == ("bx", 2)
    third = await answer(hass, await begin(hass, "tcp", **line), name="three")
    assert third["data"]["protocol"] == "zkled"


async def test_reconfiguring_keeps_entities_and_content(hass, rig, direct):
    await rig.act("show", text="Moved")
    before = rig.entity_ids()
    step = await answer(hass, await direct.start_reconfigure_flow(hass), next_step_id="tcp")
    assert form_fields(step) == {"host": "127.0.0.1", "port": rig.port, "address": None}
    step = await answer(hass, step, **await rig.tcp(spare := make_card()))
    assert (await answer(hass, step, name="door"))["reason"] == "reconfigure_successful"
    await rig.becomes("text.door_text", "Moved")
    assert reads(spare, "Moved")
    assert rig.entity_ids() == before


async def test_a_fallback_shows_when_home_assistant_goes_silent(hass, rig, card, direct):
    await set_options(hass, direct, fallback={"text": "No data", "after": 60})
    await rig.act("show", text="12 free")
    assert reads(card, "12 free")
    await hass.config_entries.async_unload(direct.entry_id)
    clock = card.clock
    card.clock = lambda: clock() + 70
    assert reads(card, "No data")


async def set_options(hass, entry, **options):
    step = await hass.config_entries.options.async_init(entry.entry_id)
    sections = {name: {} for name in ("quiet_hours", "fallback", "card")}
    assert set(sections) < set(form_fields(step))
    step = await hass.config_entries.options.async_configure(step["flow_id"], sections | options)
    await hass.async_block_till_done()
    return step


async def test_options_add_and_remove_entities(hass, rig, card):
    entry = await rig.add(await rig.tcp(card))
    assert entry.supports_options
    extra = {"text.door_text_bottom", "switch.door_relay_1"}
    await set_options(hass, entry, zones=HALVES, relays=1, card={"speech": "no"})
    assert extra < rig.entity_ids()
    assert "notify.door_say" not in rig.entity_ids()
    await set_options(hass, entry)
    assert not extra & rig.entity_ids()


@pytest.mark.parametrize(
    ("options", "detail"),
    [
        ({"zones": [HALVES[0], HALVES[0]]}, "zones.top: is given twice"),
        ({"zones": [HALVES[0], HALVES[1] | {"y": 8}]}, "zones.bottom: overlaps zone 'top'"),
        ({"zones": [HALVES[0] | {"x": 8}]}, "zones.top: reaches to 136x16, outside the 128x32 screen"),
        ({"quiet_hours": {"from": "22:00:00", "switch_off": True}}, "quiet_hours.until: is required"),
        ({"relays": 9}, "relays: must be from 0 to 8, got 9"),
    ],
)
async def test_wrong_options_are_explained(hass, direct, options, detail):
    step = await set_options(hass, direct, **options)
    assert step["description_placeholders"] == {"detail": detail}
    assert direct.options["zones"] == HALVES


@pytest.mark.parametrize("host", ["localhost", "tcp://127.0.0.1:{port}", " 127.0.0.1:{port} "])
async def test_a_card_is_known_under_any_name_for_its_host(hass, rig, direct, host):
    port = {} if "{" in host else {"port": rig.port}
    step = await begin(hass, "tcp", host=host.format(port=rig.port), **port)
    assert step["reason"] == "already_configured"


async def test_a_card_is_known_by_its_serial_number(hass, rig, card, direct):
    assert (await begin(hass, "serial", **rig.serial(card)))["reason"] == "already_configured"
    assert (await begin(hass, "tcp", **await rig.tcp(make_card(batch=1))))["step_id"] == "found"


@pytest.mark.parametrize("host", ["udp://127.0.0.1", "127.0.0.1:port", "tcp://"])
async def test_what_is_no_host(hass, rig, host):
    assert (await begin(hass, "tcp", host=host))["errors"] == {"host": "invalid_host"}

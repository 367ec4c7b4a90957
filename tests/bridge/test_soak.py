"""Many commands with random faults: all are answered, none runs twice, and nothing grows."""

import asyncio
import gc
import json
import logging
import os
import random
from collections import Counter

import psutil

from support.rig import HALVES
from support.system import until

COMMANDS = int(os.environ.get("COMMANDS", "3000"))
BATCH = 50


def command(dice, number):
    word = f"w{number}"
    choices = {
        70: {"text": word, "zone": dice.choice(list(HALVES))},
        10: {"page": {"name": f"p{number % 5}", "text": word, "zone": "bottom", "lifetime": 0.5}},
        5: {"alert": {"text": word, "name": f"a{number % 3}", "duration": 0.1}},
        4: {"brightness": number % 100},
        3: {"say": word},
        2: {"progress": number % 100},
        1: dice.choice([{"relay": {"2": {"pulse": 0.01}}}, {"txet": word}]),
    }
    return dice.choices(list(choices.values()), list(choices))[0] | {"id": number}


def spoil_replies(card, dice):
    answer = card.receive

    def receive(data):
        reply = answer(data)
        return dice.choice([b"", reply[:-3], b"\xa5\xaa" + reply * 2]) if dice.random() < 0.01 else reply

    card.receive = receive


def usage():
    gc.collect()
    process = psutil.Process()
    return Counter(
        objects=len(gc.get_objects()),
        tasks=len(asyncio.all_tasks()),
        descriptors=process.num_fds(),
        megabytes=process.memory_info().rss // 10**6,
    )


async def test_soak(site, mqtt, caplog):
    dice, spoken, measured = random.Random(1), set(), []
    for protocol in ("bx", "zkled"):
        card = await site.add(protocol, protocol, zones=HALVES, relays=2, timeout=0.1, poll_interval=0.2)
        spoil_replies(card, random.Random(protocol))

    def results():
        return [
            id_
            for m in mqtt.messages
            if m.topic.endswith("/result")
            if (id_ := json.loads(m.payload).get("id")) is not None
        ]

    async def settle():
        for name in site.cards:
            mqtt.publish(f"ledsign/{name}/set", {"clear": True, "dismiss": "all", "text": "End"})
        for name, card in site.cards.items():
            await site.shows(name, "End")
            await until(lambda card=card: not card.relays[1])
        await mqtt.settle()

    async with site.bridge() as bridge:
        for first in range(0, COMMANDS, BATCH):
            mqtt.messages.clear()
            for number in range(first, first + BATCH):
                mqtt.publish(f"ledsign/{dice.choice(list(site.cards))}/set", command(dice, number))
            line = dice.choice(list(site.lines.values()))
            dice.choices([line.hang_up, line.power_cycle, lambda: None], [1, 1, 18])[0]()
            await until(lambda: len(results()) >= BATCH)
            assert sorted(results()) == list(range(first, first + BATCH))
            for card in site.cards.values():
                assert len(spoken | set(card.spoken)) == len(spoken) + len(card.spoken)
                spoken = set(card.spoken) | set(sorted(spoken, key=lambda word: int(word[1:]))[-100:])
                card.spoken.clear()
                card.requests.clear()
            assert "Unexpected" not in caplog.text
            # pytest keeps every record, also for its report.
            for handler in logging.getLogger().handlers:
                getattr(handler, "clear", lambda: None)()
            if first + BATCH in (COMMANDS // 3 // BATCH * BATCH, COMMANDS):
                await settle()
                await until(lambda: all(sign.available for sign in bridge.fleet.signs.values()))
                measured.append(usage())
    print(*measured, sep="\n")
    growth = measured[1] - measured[0]
    assert growth["objects"] < 1000 and growth["tasks"] <= 2 and growth["descriptors"] <= 2, growth

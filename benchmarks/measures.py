"""Each measure yields rows of the table: what, the target, what was measured, and whether that meets it."""

import asyncio
import base64
import io
import itertools
import json
import random
import sys
import time
import timeit
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median

from bench import CONTENT, TimedLine, bench
from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion
from PIL import Image

from support.mqtt import Listener
from support.system import until

FAMILIES = ("bx", "zkled")
EIGHT = [f"s{number}" for number in range(8)]


def says(words):
    return lambda heard: heard.kind in CONTENT and words.encode() in heard.request.pack()


async def keep_busy(rig, names):
    for number in itertools.count():
        for name in names:
            rig.publish(f"ledsign/{name}/set", f"Space {number:05}")
        await asyncio.sleep(0.1)


async def latency():
    for protocol in FAMILIES:
        async with bench() as rig:
            lines = {"ledsign/door/set": await rig.line(protocol, ["door"], min_interval=0)}
            lines["forwarder/set"] = sink = TimedLine({}, None, [])
            rig.push_async_callback(sink.close)
            port = (await sink.open("tcp://127.0.0.1:0")).rpartition(":")[2]
            script = Path(__file__).with_name("forwarder.py")
            await (await rig.start(script, rig.broker.port, port, program=[sys.executable])).says("ready")
            await rig.launch()
            times = {topic: [] for topic in lines}
            for number, (topic, line) in itertools.product(range(600), lines.items()):
                line.arrival.clear()
                sent = rig.publish(topic, f"Space {number}")
                await line.arrival.wait()
                times[topic].append(line.began - sent)
                await asyncio.sleep(0.01)
            ours, least = (median(each) * 1000 for each in times.values())
            found = f"{ours:.2f} ms against {least:.2f} ms: {ours / least:.2f}x"
            yield (
                f"Publish to first byte, {protocol}",
                "1.75x a forwarder; aim 1.25x",
                found,
                ours <= 1.75 * least,
            )


async def shared_line():
    for protocol in FAMILIES:
        async with bench() as rig:
            await rig.line(protocol, EIGHT, 9600, min_interval=0)
            await rig.launch()
            flood = asyncio.create_task(keep_busy(rig, EIGHT))
            await asyncio.sleep(2)
            rig.log.clear()
            await asyncio.sleep(30)
            flood.cancel()
            useful = rig.heard(*CONTENT)
            busy = sum(heard.size for heard in useful) * 10 / 9600 / 30
            turns = [Counter(heard.sign for heard in useful)[name] for name in EIGHT]
            found = f"{busy:.1%}; {min(turns)} to {max(turns)} updates a sign"
            met = busy >= 0.9 and min(turns) >= max(turns) / 2
            yield f"Eight signs at 9600 baud, {protocol}", "90% useful; none starved", found, met


async def burst():
    async with bench() as rig:
        await rig.line("bx", ["door"])
        await rig.launch(settle=0)
        lags, sizes = [], []
        for round_ in range(3):
            for number in range(10_000):
                sent = rig.publish("ledsign/door/set", f"R{round_} {number}")
                if number % 10 == 0:
                    await asyncio.sleep(0)
            lags.append((await rig.first(says(f"R{round_} 9999"))).ended - sent)
            await asyncio.sleep(2)
            sizes.append(rig.megabytes)
        gap = min(b.began - a.began for a, b in itertools.pairwise(rig.heard(*CONTENT)))
        found = (
            ", ".join(f"{lag:.2f}" for lag in lags)
            + f" s; frames {gap:.2f} s apart or more; "
            + ", ".join(f"{s:.1f}" for s in sizes)
            + " MB"
        )
        met = max(lags) < 1.5 and gap >= 1 and sizes[-1] - sizes[0] < 2
        yield (
            "Three bursts of 10,000 to a BX sign, the first right after start",
            "last in 1.5 s; 1 frame/s; flat memory",
            found,
            met,
        )


async def urgency():
    file = io.BytesIO()
    Image.linear_gradient("L").resize((512, 128)).save(file, "PNG")
    upload = {"store": {"slot": 1, "picture": base64.b64encode(file.getvalue()).decode()}}
    for protocol, behind in itertools.product(FAMILIES, ("seven busy signs", "an upload")):
        async with bench() as rig:
            await rig.line(protocol, EIGHT, 9600, size=(512, 128), relays=2, min_interval=0, poll_interval=2)
            await rig.launch()
            rig.publish("ledsign/s0/set", "Base")
            flood = asyncio.create_task(keep_busy(rig, EIGHT[1:] * (behind != "an upload")))
            if behind == "an upload":
                rig.publish("ledsign/s0/set", json.dumps(upload))
            dice, waits, others = random.Random(1), [], []
            for number in range(10):
                await asyncio.sleep(2 + dice.random())
                rig.log.clear()
                if number % 2:
                    sent = rig.publish("ledsign/s0/set/relay/2", "TOGGLE")
                    done = await rig.first(lambda heard: heard.kind in ("SetRelays", "SetOutput"))
                else:
                    alert = {"text": f"Fire {number}", "priority": "critical", "duration": 0.5}
                    sent = rig.publish("ledsign/s0/set/alert", json.dumps(alert))
                    done = await rig.first(says(alert["text"]))
                waits.append(done.began - sent)
                # A frame that began within 5 ms was on its way before the bridge had the command.
                others.append([heard.kind for heard in rig.log if sent + 0.005 < heard.began < done.began])
            flood.cancel()
            worst = max(others, key=len)
            found = f"worst {max(waits):.2f} s; further frames first: {', '.join(worst) or 'none'}"
            target, met = (
                ("under 0.5 s", max(waits) < 0.5)
                if behind == "an upload"
                else ("only the frame in flight", not worst)
            )
            yield f"Alert or relay behind {behind}, {protocol}", target, found, met


async def dead_neighbour():
    for protocol in FAMILIES:
        async with bench() as rig:
            await rig.line(protocol, ["live"], 9600, dead=["dead"], min_interval=0)
            await rig.launch()
            lags, end = [], time.perf_counter() + 45
            while time.perf_counter() < end:
                rig.log.clear()
                sent = rig.publish("ledsign/live/set", f"Space {len(lags)}")
                lags.append((await rig.first(says(f"Space {len(lags)}"))).ended - sent)
            found = f"worst {max(lags):.2f} s of {len(lags)}"
            yield f"Updates beside a dead sign, {protocol}", "under 0.6 s", found, max(lags) < 0.6


async def many_signs():
    costs = []
    for count in (100, 1000):
        async with bench() as rig:
            names = [f"s{number}" for number in range(count)]
            for name, protocol in zip(names, itertools.cycle(FAMILIES)):
                await rig.line(protocol, [name], preview=False, min_interval=0.1)
            await rig.launch()
            for seconds in (3, 20):
                rig.log.clear()
                cpu, start = rig.cpu_seconds, time.perf_counter()
                for step, name in enumerate(names * seconds):
                    await asyncio.sleep(max(start + step / count - time.perf_counter(), 0))
                    rig.publish(f"ledsign/{name}/set", f"Space {step}")
                load = (rig.cpu_seconds - cpu) / (time.perf_counter() - start)
                await asyncio.sleep(1)
            shown = len(rig.heard(*CONTENT)) / count / seconds
            costs.append(load / count)
            found = f"{shown:.1%} shown; {load:.0%} of a core, {costs[-1] * 1000:.2f} ms an update"
            found += f"; {rig.megabytes:.0f} MB"
            met = shown >= 0.999 and load <= 0.5 and rig.megabytes < 150 and costs[-1] <= costs[0]
            yield (
                f"{count} TCP signs, an update a second each",
                "all shown; half a core; 150 MB; cost no higher",
                found,
                met,
            )


def heavy_loads():
    """By name: messages that take the bridge as much work as any that it accepts."""

    def noise(side, kind, **options):
        image = Image.frombytes("RGB", (400, 400), random.Random(side).randbytes(480_000))
        image.resize((side, side)).save(file := io.BytesIO(), kind, **options)
        return base64.b64encode(file.getvalue()).decode()

    page = noise(400, "PNG")
    return {
        "a 2048x2048 JPEG to 40 signs": [("all/set", {"picture": noise(2048, "JPEG", quality=20)})],
        "64 picture pages of 480 kB": [(f"s0/set/page/p{number}", {"picture": page}) for number in range(64)],
        "payloads at the limits": [
            ("all/set", {"table": [["\u0316\u0301" * 2000] * 16] * 7}),
            ("all/set", {"text": "word " * 819, "font": "fit"}),
            ("all/set", {"text": "Grüße שלום 🔔 " * 300}),
            ("all/set", {"chart": [*range(1024)]}),
            ("all/set", {"chart": [0.5] * 200_000}),
        ],
        "10,000 updates in a burst": [("s0/set", {"text": f"Space {number}"}) for number in range(10_000)],
    }


def publish_all(messages, port):
    client = Client(CallbackAPIVersion.VERSION2)
    client.connect("127.0.0.1", port)
    for topic, payload in messages:
        client.publish(topic, payload)
        while client.want_write():
            client.loop(0.01)
    client.loop(0.1)
    client.disconnect()


async def isolation():
    for name, messages in heavy_loads().items():
        async with bench() as rig:
            names = [f"s{number}" for number in range(40)]
            for each in names:
                await rig.line("zkled", [each], min_interval=0)
            await rig.line("zkled", ["gate"], relays=2, min_interval=0)
            rig.config["groups"] = {"all": names}
            payloads = [
                (f"ledsign/{topic}", json.dumps(keys, ensure_ascii=False)) for topic, keys in messages
            ]
            await rig.launch(settle=2)
            # A pulse is under way as the load comes, and commands follow while it is being worked on.
            rig.publish("ledsign/gate/set/relay/1", '{"pulse": 0.2}')
            await asyncio.sleep(0.1)
            await asyncio.to_thread(publish_all, payloads, rig.broker.port)
            waits = []
            for number in range(8):
                await asyncio.sleep(0.25)
                if number % 2:
                    sent = rig.publish("ledsign/gate/set/relay/1", '{"pulse": 0.2}')
                    wanted = lambda heard, sent=sent: heard.kind == "SetOutput" and heard.began > sent  # noqa: E731
                else:
                    alert = {"text": f"Fire {number}", "priority": "critical", "name": "fire"}
                    sent, wanted = (
                        rig.publish("ledsign/gate/set/alert", json.dumps(alert)),
                        says(alert["text"]),
                    )
                waits.append((await rig.first(wanted)).began - sent)
            await asyncio.sleep(0.5)
            edges = [heard.ended for heard in rig.heard("SetOutput")]
            error = max(abs(end - start - 0.2) for start, end in zip(edges[::2], edges[1::2], strict=True))
            found = f"waits {max(waits) * 1000:.0f} ms; a pulse is off by {error * 1000:.0f} ms"
            found += f"; {rig.megabytes:.0f} MB"
            yield f"Relay or critical alert beside {name}", "50 ms; 50 ms", found, max(*waits, error) <= 0.05


async def flood():
    name = "10,000 updates in a burst"
    payloads = [(f"ledsign/{topic}", json.dumps(keys)) for topic, keys in heavy_loads()[name]]
    async with bench() as rig:
        await rig.line("zkled", ["s0"], min_interval=0)
        await rig.line("zkled", ["gate"], relays=2, min_interval=0)
        await rig.launch(settle=2)
        with ProcessPoolExecutor(1) as publisher:
            publishing, waits = publisher.submit(publish_all, payloads, rig.broker.port), []
            while not publishing.done():
                await asyncio.sleep(0.02)
                rig.log.clear()
                sent = rig.publish("ledsign/gate/set/relay/1", "TOGGLE")
                waits.append((await rig.first(lambda heard: heard.kind == "SetOutput")).began - sent)
            publishing.result()
        found = f"worst {max(waits) * 1000:.0f} ms of {len(waits)}"
        yield "Relay while such a burst is still being published", "50 ms", found, max(waits) <= 0.05


async def rules():
    costs = []
    for count in (1, 1000):
        async with bench() as rig:
            await rig.line("bx", ["door"], min_interval=0)
            keys = {"text": "{{ value_json.ENERGY.Power }} W"}
            # The first two overlap, so the bridge subscribes to tele/+/+ and hears what no rule wants.
            topics = [
                "tele/+/END",
                "tele/last/+",
                *(f"tele/device{number}/SENSOR" for number in range(count - 1)),
            ]
            rig.config["rules"] = [{"topic": topic, "to": "door", "set": dict(keys)} for topic in topics]
            await rig.launch()
            cpu = rig.cpu_seconds
            for number in range(50_000):
                rig.publish(f"tele/device{number % 1000}/STATE", '{"ENERGY": {"Power": 1}}')
                if number % 500 == 0:
                    await asyncio.sleep(0.05)
            rig.publish("tele/any/END", '{"ENERGY": {"Power": 77}}')
            await rig.first(says("77 W"))
            costs.append((rig.cpu_seconds - cpu) / 50_000 * 1e6)
    found = f"{costs[1]:.0f} µs of processor time; with 2 rules {costs[0]:.0f} µs"
    yield (
        "A message that none of 1,001 rules matches",
        "at most 1.25x that with 2",
        found,
        costs[1] <= 1.25 * costs[0],
    )


async def idle():
    async with bench() as rig, Listener(rig.broker.port) as mqtt:
        names = [f"s{number}" for number in range(10)]
        for name, protocol in zip(names, itertools.cycle(FAMILIES)):
            await rig.line(protocol, [name])
        start, launch = time.perf_counter(), asyncio.create_task(rig.launch())
        topics = [f"ledsign/{name}/availability" for name in ("bridge", *names)]
        await until(lambda: all(mqtt.latest.get(topic) == b"online" for topic in topics))
        online = time.perf_counter() - start
        await launch
        for name in names:
            rig.publish(f"ledsign/{name}/set", "Welcome")
        await asyncio.sleep(3)
        cpu = rig.cpu_seconds
        await asyncio.sleep(30)
        load = (rig.cpu_seconds - cpu) / 30
        found = f"{load:.2%} of a core; {rig.megabytes:.0f} MB; online in {online:.2f} s"
        yield (
            "Idle with 10 signs",
            "1% of a core; 60 MB; 0.8 s",
            found,
            load < 0.01 and rig.megabytes < 60 and online < 0.8,
        )


MEASURES = {
    each.__name__: each
    for each in (
        latency,
        shared_line,
        burst,
        urgency,
        dead_neighbour,
        many_signs,
        isolation,
        flood,
        rules,
        idle,
    )
}


async def main(names):
    if unknown := set(names) - MEASURES.keys():
        sys.exit(f"There is no measure {', '.join(unknown)}: choose from {', '.join(MEASURES)}")
    pace = min(timeit.repeat("sum(range(1000))", number=10_000)) * 100
    print(f"This machine takes {pace:.0f} µs for sum(range(1000)).\n")
    print("| Measure | Target | Measured | |\n|---|---|---|---|")
    for name in names or MEASURES:
        async for *cells, met in MEASURES[name]():
            print(f"| {' | '.join(cells)} | {'met' if met else '**missed**'} |", flush=True)


asyncio.run(main(sys.argv[1:]))

import asyncio
import random

import pytest

from ledsign2mqtt.mqtt.reading_order import ReadingOrder
from support.system import until


def recorded(fails=None):
    """Messages are numbers here, and reading one negates it."""
    read, used = [], []

    def negate(number):
        read.append(number)
        if number == fails:
            raise RuntimeError("a bug")
        return -number

    return ReadingOrder(negate, lambda name, _raw, value: used.append((name, -value))), read, used


@pytest.mark.parametrize("seed", range(5))
async def test_each_sign_gets_its_own_in_order_and_each_message_is_read_once(seed):
    dice, (order, read, used), sent = random.Random(seed), recorded(), []
    for number in range(1000):
        names = dice.sample("abcd", dice.choice([1, 1, 1, 2, 4]))
        order.add(names, 100_000 if dice.random() < 0.02 else 10, number)
        sent += [(name, number) for name in names]
        if dice.random() < 0.01:
            await asyncio.sleep(0.003)
    await until(lambda: len(used) == len(sent))
    assert sorted(used, key=lambda pair: pair[0]) == sorted(sent)
    assert sorted(read) == list(range(1000))


async def test_a_lone_command_is_used_at_once():
    order, _, used = recorded()
    order.add(["a"], 100_000, 1)
    order.add(["b"], 10, 2)
    assert used == [("b", 2)]
    await until(lambda: ("a", 1) in used)


async def test_a_few_commands_pass_another_signs_flood_even_if_they_are_for_both():
    order, _, used = recorded()
    order.add(["flooded"], 100_000, 0)
    for number in range(1, 5000):
        order.add(["flooded"], 10, number)
    for number, names in enumerate([["gate"], ["gate"], ["flooded", "gate"]], 5000):
        order.add(names, 10, number)
    await until(lambda: len(used) == 5004)
    assert used[:3] == [("gate", 5000), ("gate", 5001), ("gate", 5002)]
    assert used[-1] == ("flooded", 5002)


async def test_only_so_many_bytes_wait():
    order, _, used = recorded()
    for number in range(5000):
        order.add(["a"], 30_000, number)
        assert (number - len(used)) * 30_000 < 34_000_000
    await until(lambda: len(used) == 5000)


@pytest.mark.parametrize("size", [10, 100_000])
async def test_a_bug_in_reading_one_is_logged_and_holds_up_no_other(size, caplog):
    order, _, used = recorded(fails=2)
    for number in (1, 2, 3):
        order.add(["a"], size, number)
    await until(lambda: len(used) == 2)
    assert used == [("a", 1), ("a", 3)] and "a bug" in caplog.text

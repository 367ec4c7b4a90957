"""Tickets and claims, with no card."""

import asyncio

import pytest

from signcore.basics.errors import InvalidError, NoReplyError
from signcore.commands.result import Status
from signcore.runtime.results import PendingResults, Ticket
from support.fake_time import fake_time

TOP, BOTTOM = ("zone", "top"), ("zone", "bottom")


def claim(results, *keys):
    ticket = Ticket(None)
    for key in keys:
        results.claim(key, ticket)
    ticket.settle(None)
    return ticket


@pytest.mark.parametrize(
    ("keys", "error", "code"),
    [
        ([TOP], InvalidError, "invalid"),
        ([TOP, BOTTOM], InvalidError, "card_refused"),
        ([TOP, BOTTOM], NoReplyError, "timeout"),
    ],
)
@fake_time
async def test_only_a_command_of_one_part_can_say_that_nothing_was_done(keys, error, code):
    ticket = claim(results := PendingResults(), *keys)
    results.fail(TOP, error("no"))
    results.defer_all("later")
    assert ticket.result.result().error.code == code


@pytest.mark.parametrize("verdict", [None, Status.OK])
@fake_time
async def test_a_claim_in_hand_is_superseded_only_if_it_was_not_done(verdict):
    older = claim(results := PendingResults(), TOP)
    results.take_in_hand()
    newer = claim(results, TOP)
    assert results and results.ticket_in_hand(TOP) is older
    results.judge(lambda key: verdict, lambda key: ())
    results.put_back()
    assert (older.result.result().status, newer.result.done()) == (verdict or Status.SUPERSEDED, False)


@fake_time
async def test_only_content_up_to_a_command_counts_as_waiting_before_it():
    power = claim(results := PendingResults(), ("power", ""))
    content = claim(results, TOP)
    assert (results.content_waiting(power.serial), results.content_waiting(content.serial)) == (False, True)


@fake_time
async def test_each_claim_is_deferred_after_its_own_minute():
    results, loop, times = PendingResults(), asyncio.get_running_loop(), []
    for key, pause in ((TOP, 1.5), (BOTTOM, 10), (("page", "a"), 100), (TOP, 100)):
        claim(results, key).result.add_done_callback(lambda _: times.append(loop.time()))
        await asyncio.sleep(pause)
    assert times == pytest.approx([60, 61.5, 71.5, 171.5]) and not results

"""What is known of each relay, with no card."""

import math

import pytest

from signcore.commands.model import RelayAction
from signcore.runtime.relays import RelayMemory, Relays

AT_POWER_UP = {1: True, 2: False, 3: False}


def make(*, restores=False, **memory):
    return Relays(AT_POWER_UP, RelayMemory(**memory), restores=restores)


def test_with_no_memory_relays_are_as_the_card_powers_up():
    relays = make(closed={9: True}, pulsing={9}, restoring={9: True}, restores=True)
    assert (relays.states, relays.due, relays.at_stake) == (AT_POWER_UP, math.inf, False)
    assert (relays.memory, relays.switched(1)) == (RelayMemory(AT_POWER_UP), False)


@pytest.mark.parametrize("restores", [False, True])
def test_a_remembered_pulse_is_unknown_and_due_and_never_restored(restores):
    relays = make(closed={2: True}, pulsing={2}, restoring={2: True, 3: True}, restores=restores)
    assert (relays.states[2], relays.due, relays.restoring) == (
        None,
        -math.inf,
        {3: True} if restores else {},
    )


def test_commands_under_way_are_remembered_until_each_is_withdrawn():
    relays, actions = make(), [RelayAction(2, pulse=1), RelayAction(3)]
    for action in actions * 2:
        relays.announce(action)
    for _ in range(2):
        assert relays.memory == RelayMemory({1: True, 2: False, 3: None}, {2}, {}, {3})
        for action in actions:
            relays.withdraw_announcement(action)
    assert relays.memory == RelayMemory(AT_POWER_UP)


def test_an_unanswered_command_matters_only_if_it_would_change_something():
    (relays := make()).unanswered({1: True, 2: True}, traced=False)
    assert (relays.states, relays.at_stake) == ({1: True, 2: None, 3: False}, True)


def test_a_neighbour_stays_closed_only_if_it_is_known_closed_and_its_pulse_is_not_over():
    (relays := make(closed={2: None, 3: True})).pulse_until(3, 10)
    assert relays.as_they_should_stay([1, 2, 3], 9) == {1: True, 2: False, 3: True}
    assert relays.as_they_should_stay([3], 10) == {3: False}


def test_only_a_pulse_that_is_known_to_hold_outlasts_another():
    relays = make(closed={2: True, 3: None})
    relays.pulse_until(2, 10), relays.pulse_until(3, 5)
    assert [relays.held_until(number) for number in (1, 2, 3)] == [-math.inf, 10, -math.inf]
    assert (relays.pulsing, relays.due) == ([3, 2], 5)


def test_a_pulse_is_cut_short_but_never_begun_or_lengthened_by_that():
    (relays := make()).pulse_until(2, 10)
    relays.cut_pulse_short(3, 4), relays.cut_pulse_short(2, 12)
    assert (relays.pulsing, relays.due) == ([2], 10)
    relays.cut_pulse_short(2, 4)
    assert relays.due == 4


def test_retries_delay_only_pulses_that_are_over_and_start_afresh_with_the_next():
    relays = make()
    relays.pulse_until(2, 1), relays.pulse_until(3, 9), relays.retry_opening_at(2)
    assert (relays.due, relays.pulsing) == (2, [2, 3])
    assert [(relays.opening_refused(2, 0), relays.due) for _ in range(2)] == [(True, 1), (False, 2)]
    relays.pulse_over(2), relays.pulse_until(2, 0.5)
    assert (relays.due, relays.opening_refused(2, 3), relays.due) == (0.5, True, 4)
    relays.cut_pulse_short(3, 1)
    assert relays.due == 1


@pytest.mark.parametrize(
    ("traced", "checked", "certain", "at_first", "once_confirmed"),
    [
        (False, False, True, False, False),
        (True, True, True, False, False),
        (True, False, True, None, None),
        (False, False, False, None, False),
        (True, False, False, None, None),
    ],
)
def test_a_restart_opens_a_relay_unless_it_may_have_come_first(
    traced, checked, certain, at_first, once_confirmed
):
    (relays := make(restores=True)).acknowledged({2: True}, traced=traced)
    assert relays.switched(2)
    if checked:
        relays.checked()
    relays.restarted(certain=certain)
    assert (relays.states, relays.restoring) == ({1: True, 2: at_first, 3: False}, {2: True})
    relays.restart_confirmed()
    assert (relays.states[2], relays.switched(2)) == (once_confirmed, False)
    relays.restarted(certain=True)
    assert (relays.states[2], relays.restoring) == (False, {2: True})


@pytest.mark.parametrize("answered", [False, True])
def test_a_restart_that_is_confirmed_late_does_not_undo_a_command_since(answered):
    (relays := make(closed={2: True})).restarted(certain=False)
    relays.acknowledged({2: True}, traced=False) if answered else relays.unanswered({2: True}, traced=False)
    relays.restart_confirmed()
    assert (relays.states[2], relays.restoring) == (answered or None, {})


def test_a_restart_that_may_have_come_before_an_unanswered_command_settles_nothing_in_the_next_run_either():
    (relays := make()).unanswered({2: True}, traced=True)
    relays = Relays(AT_POWER_UP, relays.memory, restores=True)
    relays.restarted(certain=True)
    assert (relays.states[2], relays.restoring) == (None, {})


def test_a_confirmed_restart_touches_only_relays_that_it_put_in_doubt():
    (relays := make(closed={2: True, 3: True})).restart_confirmed()
    assert relays.states == {1: True, 2: True, 3: True}


def test_a_command_takes_the_place_of_what_was_to_be_restored():
    (relays := make(restoring={2: True, 1: False}, restores=True)).commanded(2)
    assert relays.memory.restoring == {1: False}

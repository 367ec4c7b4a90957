"""The tables of presence and priorities, with no card."""

import re
from datetime import UTC, datetime, time
from pathlib import Path

import pytest

from signcore.basics.window import Window
from signcore.commands.model import Priority
from signcore.planning.habits import Habits
from signcore.planning.plan import Plan, Source
from signcore.planning.wanted_state import Moment
from signcore.runtime.next_step import NEVER, NOW, Situation, Step, interruption, next_step, reservation
from signcore.runtime.presence import TRANSITIONS, Observation, Presence, explain_silence


def test_the_table_in_the_docs_is_the_one_in_the_code():
    text = (Path(__file__).parents[2] / "docs/architecture.md").read_text().partition("## Presence")[2]
    rows = re.findall(r"^\| [a-z].*?((?: \| \w+){4}) \|$", text, re.MULTILINE)
    assert [row.split(" | ")[1:] for row in rows] == [
        [TRANSITIONS[seen][before].name.split("_")[0].lower() for before in Presence] for seen in Observation
    ]


@pytest.mark.parametrize(
    ("power", "planned", "source", "met", "at", "observation"),
    [
        (False, True, "WISH", True, None, "KNOWN_OFF"),
        (True, True, "USUAL", True, None, "ABSENCE"),
        (True, False, "WISH", True, None, "ABSENCE"),
        (None, None, "USUAL", True, None, "ABSENCE"),
        (None, False, "WISH", False, None, "ABSENCE"),
        (None, False, "OVERRIDE", True, None, "UNCONFIRMED_OFF"),
        (None, False, "WISH", True, "18:01", "UNCONFIRMED_OFF"),
        (None, False, "SCHEDULE", True, "18:01", "SCHEDULED_OFF"),
        (None, False, "SCHEDULE", True, "18:03", "UNCONFIRMED_OFF"),
        (True, True, "WISH", True, "17:57", "ABSENCE"),
        (True, True, "WISH", True, "17:59", "SCHEDULED_OFF"),
        (True, True, "WISH", True, "18:01", "SCHEDULED_OFF"),
        (True, True, "WISH", True, "18:03", "ABSENCE"),
        (True, False, "SCHEDULE", True, "23:00", "SCHEDULED_OFF"),
        (True, False, "SCHEDULE", True, "08:59", "SCHEDULED_OFF"),
        (True, False, "WISH", True, "12:00", "ABSENCE"),
    ],
)
def test_silence_is_standby_only_where_something_explains_it(power, planned, source, met, at, observation):
    schedule = (Window(start=time(9), end=time(18)),) if at else ()
    local = datetime.fromisoformat(f"2030-06-03T{at or '12:00'}").replace(tzinfo=UTC)
    plan = Plan(planned, Source[source], None, Source.USUAL, {}, False)
    habits = Habits(schedule, usual_power=True if met else None)
    assert explain_silence(power, plan, habits, Moment(local, local.timestamp(), 0)).name == observation


def test_pressing_steps_go_in_their_order():
    work = [
        (Step.END_PULSE, {"pulse_ends": 0}),
        (Step.POWER_ON, {"power_on": True}),
        (Step.RELAY, {"relay_waiting": True}),
        (Step.SHOW_CRITICAL, {"alert": Priority.CRITICAL}),
        (Step.ONE_SHOT, {"one_shot_due": NOW}),
        (Step.SHOW, {"behind": True}),
    ]
    for index, (step, _) in enumerate(work):
        waiting = {key: value for _, keys in work[index:] for key, value in keys.items()}
        assert next_step(Situation(awake=True, **waiting), 0) is step


def test_routine_steps_take_turns():
    situation, taken = Situation(awake=True, behind=True, flash=True, contact_due=0), []
    for _ in range(4):
        taken.append(next_step(situation, 0))
        situation = situation._replace(last_routine=taken[-1])
    assert taken == [Step.SHOW, Step.FLASH, Step.POLL, Step.SHOW]


def test_with_nothing_due_the_answer_is_when_to_look_again():
    assert next_step(Situation(awake=True, behind=True, ready_at=3, contact_due=10), 0) == 3


def test_only_a_higher_step_interrupts_and_only_a_card_that_answers_reserves_the_line():
    situation = Situation(awake=True, pulse_ends=7, alert=Priority.INFO, ready_at=2)
    assert [interruption(situation, step) for step in (Step.FLASH, Step.SHOW_ALERT, Step.END_PULSE)] == [
        2,
        7,
        NEVER,
    ]
    assert (reservation(situation), reservation(situation._replace(awake=False))) == (7, NEVER)

"""Watches a rig from outside, at every request and twice a second, and notes each broken promise."""

import asyncio
import math

from ledsign2mqtt.virtual.quirks import Quirk
from ledsign2mqtt.virtual.zkled import uploads

from .expectation import FOR_FLASH, Sent, clock_time

DEADLINE = 10
RESULT_WITHIN = 75
FLASH_RESULT_WITHIN = 330
FRAME = 0.5
"""More than any one request takes on the rig's wire."""
RECOVERY = 6
"""A request that was lost holds up the next for two timeouts, and then the card is tried again."""
FINDING_OUT = 35
"""A retry's longest pause, a poll, and what the poll sets off."""


class Observer:
    def __init__(self, rig, relays):
        self.rig, self.relays = rig, relays
        self.broken = []
        self.history = []
        self._now = asyncio.get_running_loop().time
        self._open = []
        self._troubled_at = self._cut_at = self._last_request = -math.inf
        self._closed = dict.fromkeys(relays, False)
        self._grounds = {number: [] for number in relays}
        """The commands that may be why a relay is closed."""
        self._latched = set()
        self._events = 0
        self._lit = True
        self._unknowable = set()
        self._wrong_since = {}
        self._flash_writes = rig.card.flash_writes
        rig.wire.on_request.append(self._after_request)

    def submit(self, command):
        sent = Sent(command, self._now(), self.rig.submit(**command))
        sent.result.add_done_callback(lambda _: setattr(sent, "answered_at", self._now()))
        self._note_time()
        self.history.append(sent)
        self._open.append(sent)
        for number, action in command.get("relay", {}).items() if "text" not in command else ():
            if action != "OFF":
                self._grounds[int(number)].append(sent)
            if action in ("ON", "TOGGLE") and self.rig.settings["restore_relays"]:
                self._latched.add(int(number))

    def trouble(self):
        self._troubled_at = self._now()

    def power_cut(self):
        self._cut_at = self._now()
        # The limits that docs/operation.md names: no room for a mark, or a cut just after a look.
        no_mark = self.rig.protocol == "bx" and self.rig.card.flash_writes and not self.rig.sign.memory.marked
        if no_mark or self._now() - self._last_request < 0.05 or self.rig.wire.replies_under_way:
            self.excuse(number for number in self.relays if self._closed[number])
        self.rig.power_cycle()
        self._follow_relays()

    def excuse(self, relays):
        """The sign cannot know of these, until its state is next right about them."""
        self._unknowable.update(relays)

    async def watch(self):
        while True:
            await asyncio.sleep(0.5)
            wire = self.rig.wire
            if wire.faults or wire.stand_ins or not (wire.plugged and self.rig.sign.tried):
                self.trouble()
            if self._busy_with_flash():
                self.trouble()
            was_lit, self._lit = self._lit, self.rig.card.lit
            if was_lit and not self._lit and self.rig.protocol == "zkled":
                self.trouble()  # It has gone deaf.
            self._note_time()
            self._check_results()
            self._check_pulses()
            self._check_state()

    def _busy_with_flash(self):
        card = self.rig.card
        return card.seconds_to_reply > 0 or (card.has(Quirk.UPLOAD_HOLDS) and uploads.under_way(card.board))

    def _note_time(self):
        events, self._events = self.rig.events[self._events :], len(self.rig.events)
        self.history += [event for event in events if event.get("reason") == "refused"]
        self.history.append(clock_time(self.rig))

    def _complain(self, what):
        self.broken.append(f"{self._now():.2f}: {what}")

    def _after_request(self):
        self._last_request = self._now()
        if self.rig.wire.faults or self.rig.wire.stand_ins:
            self.trouble()
        self._follow_relays()
        card = self.rig.card
        if card.flash_writes > self._flash_writes:
            asked = any(FOR_FLASH & sent.command.keys() for sent in self._open)
            # A BX card notes in flash that a level has ended its table.
            ends_table = type(card.requests[-1]).__name__ == "SetBrightness" and not card.requests[-1].table
            if not (asked or ends_table or self.rig.settings["fallback"]):
                self._complain("flash was written unasked")
        self._flash_writes = card.flash_writes

    def _live(self, sent):
        unanswered = sent.answered_at is None or self._now() <= sent.answered_at + FRAME
        return unanswered and self._now() <= sent.at + DEADLINE + FRAME

    def _follow_relays(self):
        for number in self.relays:
            closed, grounds = self.rig.card.relays[number - 1], self._grounds[number]
            if closed and not self._closed[number]:
                restored = number in self._latched and number in self.rig.sign.memory.relays.restoring
                if restored or (number in self._unknowable and self.rig.protocol == "bx"):
                    grounds.append(Sent({"relay": {str(number): "ON"}}, -math.inf, None, -math.inf))
                elif not any(map(self._live, grounds)):
                    self._complain(f"relay {number} closed for no live command")
            if not closed:
                grounds[:] = filter(self._live, grounds)
            self._closed[number] = closed

    def _check_pulses(self):
        for number in filter(self._closed.get, self.relays):
            ends = [self._troubled_at + RECOVERY]
            for sent in self._grounds[number]:
                action = sent.command["relay"][str(number)]
                done = isinstance(action, dict) and sent.answered_at is not None
                ends.append(sent.answered_at + action["pulse"] if done else math.inf)
            if self._now() > max(ends) + FRAME:
                self._complain(f"relay {number} is closed after its pulse")

    def _check_results(self):
        for sent in self._open:
            limit = FLASH_RESULT_WITHIN if FOR_FLASH & sent.command.keys() else RESULT_WITHIN
            if sent.answered_at is None and self._now() > sent.at + limit:
                self._complain(f"no result for {sent.command}")
        self._open = [s for s in self._open if s.answered_at is None or self._now() < s.answered_at + FRAME]

    def _check_state(self):
        state, card, words = self.rig.state, self.rig.card, {True: "ON", False: "OFF"}
        wrong = {
            f"relay {n}": state["relay"][str(n)] not in (None, words[self._closed[n]]) for n in self.relays
        }
        self._unknowable = {
            number
            for number in self._unknowable
            if state["relay"][str(number)] != words[self._closed[number]]
        }
        wrong |= {f"relay {number}": False for number in self._unknowable}
        wrong["power"] = state["power"] not in (None, words[self._lit])
        if self._lit and state["brightness"] is not None:
            wrong["brightness"] = abs(state["brightness"] - card.brightness) > 4
        else:
            wrong["brightness"] = False
        if state["text"] == "BAD":
            self._complain("part of a rejected command was done")
        for name, is_wrong in wrong.items():
            if not is_wrong:
                self._wrong_since.pop(name, None)
                continue
            since = self._wrong_since.setdefault(name, self._now())
            # Only a power cut switches a relay behind our back. The others follow the card's schedules too.
            ours = name.startswith("relay") and since > self._cut_at + FINDING_OUT
            if self._now() > (since + RECOVERY if ours else max(since, self._troubled_at) + FINDING_OUT):
                self._complain(f"state is wrong about {name}")

"""One rule, joined to each pile of a simulation."""

import ctypes
import warnings
from collections.abc import Generator
from typing import Any

import numpy as np

from btw_core.errors import InputError, SlowControllerWarning
from btw_core.networks.graph import Graph
from btw_core.rules.own import OwnRule
from btw_core.rules.pile import Pile, arriving_at
from btw_core.rules.rule import Rule
from btw_core.simulation._kernel.memory import GRAIN, HOOK, LANES, SLOT_BITS, Starts, Team

from . import faults

# A C function may leave its last arguments unread, and one in Python needs only the arrival.
_PYTHON_HOOK = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)
_SECONDS_A_TOPPLING = 1e-8
_UNTIMED_WORK = 10_000  # So that the first slice of a slow function is short too.
_APART = 32  # Words between what the piles write, so that no two threads share a cache line.


class Hooks:
    """`teams` are the given ones under the rule. This owns all the memory that the hooks use."""

    def __init__(
        self, rule: Rule | OwnRule, teams: list[Team], links: Graph, places: Starts, seed: int
    ) -> None:
        from . import compiling  # It imports numba, which is slow.

        self._rule, self._slow_because, self._owned = rule, "", list[object]()
        self.teams = [team._replace(hooks=np.zeros(LANES, HOOK)) for team in teams]
        by_slot = np.zeros((int(places.max()) >> SLOT_BITS) + 1, np.int32)
        by_slot[places >> SLOT_BITS] = np.arange(len(places))
        shared = {
            "places": places,
            "by_slot": by_slot,
            "offsets": np.ascontiguousarray(links.offsets, np.int32),
            "neighbours": np.ascontiguousarray(links.neighbours, np.int32),
            "degrees": np.ascontiguousarray(links.degrees, np.int32),
        }
        # The piles' streams must not be those of the teams, which are spawned from the same seed.
        seeds = iter(np.random.SeedSequence([seed, 1]).spawn(LANES * len(teams)))
        self._lanes: list[_Lane] = []
        for team in self.teams:
            lanes = [_Lane(team, lane, shared, next(seeds)) for lane in range(LANES)]
            if isinstance(rule, Rule):
                prepared = rule.kind.prepare(lanes[0].pile(), *rule.values)
                hook = compiling.built_in_hook(rule.name, prepared)
            else:
                prepared, hook = (), compiling.own_hook(rule)
            for index, lane in enumerate(lanes):
                words = np.array(compiling.packed(lane.fields(), lane.rng, prepared), np.int64)
                if isinstance(hook, str):
                    assert isinstance(rule, OwnRule)
                    self._slow_because, function = hook, lane.interpreted(rule)
                else:
                    function = hook
                address = getattr(function, "address", None) or _address_of(function)
                work = round(rule.work) if isinstance(rule, Rule) else _UNTIMED_WORK
                team.hooks[index] = address, words.ctypes.data, work, False
                self._owned += words, prepared, function
            self._lanes += lanes

    def check(self, drops: int, seconds: float) -> None:
        """After a slice of so many drops: raise what went wrong, and size the next slice."""
        for lane in self._lanes:
            if lane.team.hooks["failed"][lane.index]:
                fault = lane.fault(self._rule)
                for other in self._lanes:
                    other.team.hooks["failed"], other.error = False, None
                raise fault
        if isinstance(self._rule, OwnRule) and drops:
            for team in self.teams:
                team.hooks["work"] = seconds / drops / _SECONDS_A_TOPPLING
            if self._slow_because:  # Only now, so that a broken function gets just its error.
                said = f"The controller {self._rule.name} runs slowly, as numba cannot compile it."
                because, self._slow_because = self._slow_because, ""
                warnings.warn(f"{said} {because}", SlowControllerWarning, stacklevel=4)


class _Lane:
    """One pile and its random numbers."""

    def __init__(self, team: Team, index: int, shared: dict[str, Any], seed: Any) -> None:
        from .compiling import RNG_WORDS

        self.team, self.index, self._shared = team, index, shared
        self.rng = np.random.Generator(np.random.SFC64(seed))
        self.error: BaseException | None = None
        state = (ctypes.c_int64 * RNG_WORDS).from_address(
            self.rng.bit_generator.ctypes.state_address
        )
        self._rng, notes = np.ctypeslib.as_array(state), np.zeros(_APART, np.int64)
        self._arrival, self._saved_rng = notes[8:9], notes[9 : 9 + RNG_WORDS]
        self._cells, self._fallbacks = team.cells[index:], team.lanes["fallbacks"][index:]

    def fields(self) -> dict[str, int]:
        """Those of a `PileType`."""
        arrays = self._shared | {"cells": self._cells}
        arrays |= {"by_load": self.team.by_load, "fallbacks": self._fallbacks}
        arrays |= {"arrival": self._arrival, "rng": self._rng, "saved_rng": self._saved_rng}
        return {name: array.ctypes.data for name, array in arrays.items()} | {
            "nodes": len(self._shared["places"]),
            "width": self._cells.itemsize,
            "mask": 256**self._cells.itemsize - 1,
            "rows": len(self.team.by_load) // 4,
        }

    def pile(self) -> Pile:
        """The same for plain Python."""
        cells, places, by_load = self._cells, self._shared["places"], self.team.by_load
        by_slot, fallbacks = self._shared["by_slot"], self._fallbacks

        def draw(rng: np.random.Generator) -> int:
            if not len(by_load):
                return int(rng.integers(len(places)))
            row = 4 * int(rng.integers(len(by_load) // 4))
            start = by_load[row + 1 + (rng.random() * 2.0**32 >= by_load.item(row))]
            return int(by_slot[start >> SLOT_BITS])

        return Pile(
            self._shared["offsets"],
            self._shared["neighbours"],
            room=lambda node: (cells.item(places.item(node)) >> 1) - 1,
            add=lambda node, grains: np.subtract.at(cells, places[node], GRAIN * grains),
            draw=draw,
            note_fallback=lambda: np.add.at(fallbacks, 0, 1),
        )

    def interpreted(self, rule: OwnRule) -> Any:
        """A hook that calls back into Python."""
        answers = self._answers(rule)
        next(answers)
        # With no Python frame before the generator's `try`, Ctrl+C cannot be lost in the callback.
        return _PYTHON_HOOK(answers.send)

    def _answers(self, rule: OwnRule) -> Generator[int, int, None]:
        pile, places, by_slot = self.pile(), self._shared["places"], self._shared["by_slot"]
        start = -1
        while True:
            try:
                while True:
                    self._arrival[0] = arrival = by_slot.item((yield start) >> SLOT_BITS)
                    self._saved_rng[:] = self._rng
                    node = rule.choose(arriving_at(pile, arrival), self.rng)
                    start = places.item(node) if faults.is_node(node, pile.nodes) else -1
            except GeneratorExit:
                return
            except BaseException as error:  # The kernel cannot pass it on, so `check` does.
                self.error, start = error, -1

    def fault(self, rule: Rule | OwnRule) -> BaseException:
        """Why the last choice failed."""
        if isinstance(rule, Rule):
            return InputError(f"The rule {rule.name} chose no node.")
        if error := self.error:
            return faults.raised(rule, error) if isinstance(error, Exception) else error
        self._rng[:] = self._saved_rng
        return faults.replayed(rule, arriving_at(self.pile(), int(self._arrival[0])), self.rng)


def _address_of(function: Any) -> int:
    return ctypes.cast(function, ctypes.c_void_p).value or 0

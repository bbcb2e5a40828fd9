"""The result of a simulation."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._solvers.system import Array
from .inputs import known_name


class BlowUp(ValueError):
    """A solution left the range of numbers at `time`."""

    def __init__(self, name: str, time: float) -> None:
        super().__init__(name, time)
        self.name, self.time = name, time

    def __str__(self) -> str:
        return (
            f"{self.name} blows up at t = {self.time:.6g}: it grows beyond every number. "
            "End the simulation before then, or add a term that limits growth."
        )


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """The states at the times `t`: `run["n"]` is an array as long as `run.t`.

    `extinct_at` maps the name of each state that was driven to 0 to the first time that happened.
    """

    t: Array
    states: Mapping[str, Array]
    extinct_at: Mapping[str, float] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    discrete: bool = False
    _logs: Mapping[str, Array] = field(default_factory=dict)

    def __getitem__(self, state: Any) -> Array:
        return self.states[known_name(state, self.states, "state")]

    def __contains__(self, state: Any) -> bool:
        return str(state) in self.states

    def log(self, state: Any) -> Array:
        """The natural logarithm of a state, right even where the state itself underflows to 0."""
        name = known_name(state, self.states, "state")
        if name in self._logs:
            return self._logs[name]
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.log(self.states[name])

    def __repr__(self) -> str:
        names = ", ".join(self.states)
        return f"<Run of {names} at {len(self.t)} times from {self.t[0]:g} to {self.t[-1]:g}>"

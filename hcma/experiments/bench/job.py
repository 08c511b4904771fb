"""What a campaign asks of a worker. A job holds all that it needs, so that no file has to be shared."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

from hcma.experiments.bench.hashing import value_hash
from hcma.experiments.bench.row import Row
from hcma.experiments.bench.selection import Instance
from hcma.experiments.bench.setup import Setup


@dataclass(frozen=True)
class Environment:
    """The version of hcma, the LKH program and the machine with which a worker runs a set-up."""

    hcma: str
    lkh: str | None
    machine: dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Job:
    """One run. The settings of `setup` hold its seed and its time limit."""

    instance: Instance
    setup: Setup
    environment: Environment
    paper_limit: bool = False  # the time limit is the one that the paper gave this graph
    shuffled: bool = False
    path: bool = False
    cpu_limit: bool = False  # the time limit counts CPU seconds

    @cached_property
    def run(self) -> str:
        """The identity of the run. It is the same on every machine, so a campaign can go on elsewhere.

        An option that is not in use adds nothing, so new options leave the identity of stored runs as it is.
        """
        setup = self.setup
        options = {name: value for name, value in vars(setup.settings).items() if value is not None}
        extras = {
            "path": self.path,
            "cpu_limit": self.cpu_limit,
            "operators": self._operators(),
            "repetition": setup.repetition,
        }
        options |= {name: value for name, value in extras.items() if value}

        limits = [self.paper_limit, setup.memory_limit_mb]
        programs = [self.environment.hcma, self.environment.lkh]
        identity = [self.instance.hash, options, setup.lkh_parameters, limits, self.shuffled, programs]
        return value_hash(identity)

    def row(self, environment: Environment, **outcome: Any) -> Row:
        """Make the row of this job from the fields that were measured."""
        graph = self.instance.graph
        setup = self.setup
        settings = vars(setup.settings).items()
        return Row(
            run=self.run,
            name=graph.name,
            graph_hash=self.instance.hash,
            vertices=graph.n,
            edges=graph.m,
            setup=setup.name,
            repetition=setup.repetition,
            settings={name: None if value == math.inf else value for name, value in settings},
            operators=self._operators(),
            lkh_parameters=None if setup.lkh_parameters is None else list(setup.lkh_parameters),
            paper_limit=self.paper_limit,
            cpu_limit=self.cpu_limit,
            memory_limit_mb=setup.memory_limit_mb,
            shuffled=self.shuffled,
            path=self.path,
            finished=datetime.now(UTC).isoformat(timespec="seconds"),
            **vars(environment),
            **outcome,
        )

    def lost(self, reason: str) -> Row:
        """Make the row of a run whose worker died, so that nothing was measured."""
        return self.row(
            self.environment, status="crashed", reason=reason, seconds=0, cpu_seconds=0, peak_memory_mb=0
        )

    def _operators(self) -> dict[str, dict[str, str]]:
        return {each.keyword: {"name": each.name, "hash": each.code_hash} for each in self.setup.operators}

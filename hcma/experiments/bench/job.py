"""What a campaign asks of a worker. A job holds all that it needs, so that no file has to be shared."""

import math
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from hcma.core.settings import Settings
from hcma.experiments.bench.hashing import value_hash
from hcma.experiments.bench.row import Row
from hcma.experiments.bench.selection import Instance


@dataclass(frozen=True)
class Method:
    settings: Settings
    lkh_parameters: tuple[str, ...] | None  # the lines of `settings.lkh_params`


@dataclass(frozen=True)
class Environment:
    """What a worker would run a method with."""

    hcma: str
    lkh: str | None
    machine: dict[str, Any]


@dataclass(frozen=True)
class Job:
    instance: Instance
    method: Method
    environment: Environment
    paper_limit: bool
    memory_limit_mb: int
    shuffled: bool
    path: bool = False

    @property
    def run(self) -> str:
        """The same on every machine, so that a campaign can go on elsewhere."""
        chosen = {name: value for name, value in vars(self.method.settings).items() if value is not None}
        limits = [self.paper_limit, self.memory_limit_mb]
        versions = [self.environment.hcma, self.environment.lkh]
        if self.path:
            chosen["path"] = True
        return value_hash(
            [self.instance.hash, chosen, self.method.lkh_parameters, limits, self.shuffled, versions]
        )

    def row(self, environment: Environment, **outcome: Any) -> Row:
        graph, lines = self.instance.graph, self.method.lkh_parameters
        return Row(
            run=self.run,
            name=graph.name,
            graph_hash=self.instance.hash,
            vertices=graph.n,
            edges=graph.m,
            settings={name: None if v == math.inf else v for name, v in vars(self.method.settings).items()},
            paper_limit=self.paper_limit,
            memory_limit_mb=self.memory_limit_mb,
            shuffled=self.shuffled,
            path=self.path,
            lkh_parameters=None if lines is None else list(lines),
            finished=datetime.now(UTC).isoformat(timespec="seconds"),
            **vars(environment),
            **outcome,
        )

    def lost(self, reason: str) -> Row:
        """The row of a run that nobody lived to measure."""
        return self.row(
            self.environment, status="crashed", reason=reason, seconds=0, cpu_seconds=0, peak_memory_mb=0
        )

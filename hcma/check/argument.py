"""Follows a proof from step to step, and keeps the lines that retell it."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from hcma.check.problem import Flaw, Problem, Step, require

if TYPE_CHECKING:
    from hcma.check.clauses import Refutation

# Returns only if the step proves that the graph has no cycle through its forced edges; else raises `Flaw`.
Rule = Callable[[Problem, Step, "Argument"], None]


class Argument:
    def __init__(self, rules: Mapping[str, Rule]) -> None:
        self._rules = rules
        self._steps = 0
        self.lines: list[str] = []
        self.refutations: list[Refutation] = []  # of the formulas met on the way, for other checkers

    def say(self, line: str) -> None:
        self.lines.append(line)

    def follow(self, graph: Problem, step: Step) -> None:
        """Check that `step` refutes `graph`."""
        self._steps += 1
        number, kind = self._steps, step.get("step") if isinstance(step, dict) else None
        if not isinstance(kind, str) or kind not in self._rules:
            raise _Located(f"step {number} is of no known kind: {kind!r:.40}")
        try:
            # A graph shrunk this far has no cycle, whatever the graph that it came from.
            require(graph.n >= 3, "its graph has fewer than 3 vertices")
            self._rules[kind](graph, step, self)
        except _Located:
            raise
        except Flaw as flaw:
            raise _Located(f"step {number} ({kind}) fails: {flaw}") from None
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
            raise _Located(f"step {number} ({kind}) is malformed: {error!r:.100}") from error

    def aside(self, graph: Problem, step: Step) -> None:
        """Like `follow`, for a lemma whose lines would crowd out the main argument."""
        told = len(self.lines)
        self.follow(graph, step)
        del self.lines[told:]


class _Located(Flaw):
    """A flaw that already names its step."""

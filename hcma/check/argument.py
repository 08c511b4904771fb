"""Follows a proof from step to step, and keeps the lines that retell it to the user.

A proof is a tree of steps. A leaf refutes its graph directly. An inner step makes a smaller graph that has a
cycle whenever its own graph has one, and holds a further step that refutes the smaller graph. So if the rule
for each kind of step is sound, then by induction the first step refutes the graph that it was given.
"""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING

from hcma.check.problem import Flaw, Problem, Step, require

if TYPE_CHECKING:
    from hcma.check.clauses import Refutation

# A rule checks one kind of step. It returns only if the step refutes the graph, and otherwise raises.
Rule = Callable[[Problem, Step, "Argument"], None]

# A rule that reads a witness of the wrong shape meets one of these errors, and then the step fails.
_MALFORMED = (LookupError, TypeError, ValueError, AttributeError, ArithmeticError)


class _FlawInStep(Flaw):
    """A flaw whose message already names its step, so that the steps around it pass it on unchanged."""


class Argument:
    """The state of checking one proof.

    `lines` retells the steps that have passed. `refutations` holds the clausal proofs among them, which
    `hcma export` writes for other checkers.
    """

    def __init__(self, rules: Mapping[str, Rule]) -> None:
        self._rules = rules
        self._steps_begun = 0
        self.lines: list[str] = []
        self.refutations: list[Refutation] = []

    def say(self, line: str) -> None:
        self.lines.append(line)

    def follow(self, graph: Problem, step: Step) -> None:
        """Check that `step` refutes `graph`. Raise a `Flaw` that names the first step to fail."""
        self._steps_begun += 1
        number = self._steps_begun

        kind = step.get("step") if isinstance(step, dict) else None
        if not isinstance(kind, str) or kind not in self._rules:
            raise _FlawInStep(f"step {number} is of no known kind: {kind!r:.40}")

        try:
            # Shrinking a cycle to under 3 vertices leaves no cycle, so such a small graph proves nothing
            # about the graph that it came from. Every rule may therefore assume 3 vertices or more.
            require(graph.n >= 3, "its graph has fewer than 3 vertices")
            self._rules[kind](graph, step, self)
        except _FlawInStep:
            raise
        except Flaw as flaw:
            raise _FlawInStep(f"step {number} ({kind}) fails: {flaw}") from None
        except _MALFORMED as error:
            raise _FlawInStep(f"step {number} ({kind}) is malformed: {error!r:.100}") from error

    def aside(self, graph: Problem, step: Step) -> None:
        """Check a lemma as `follow` does, but drop its lines, which would crowd out the main argument."""
        lines_before = len(self.lines)
        self.follow(graph, step)
        del self.lines[lines_before:]

"""A set-up: a strategy with its options and operators. A campaign compares set-ups."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from hcma.core.keywords import OPERATOR_KEYWORDS
from hcma.core.settings import Settings
from hcma.experiments.bench.operators import Operator
from hcma.lkh.effects import setup_of
from hcma.lkh.parameters import Parameters
from hcma.runtime.errors import InputError
from hcma.strategies.lkh_check import notes_under, parameters_under
from hcma.strategies.table import strategy_named, using

DEFAULT_MEMORY_LIMIT_MB = 4096  # the memory of the paper's machine


@dataclass(frozen=True)
class Setup:
    """Everything about a run except its graph. It refers to no file, so it can go to another machine.

    Attributes
    ----------
    settings
        The options of `solve`. Their `memory_limit` is None, because the worker derives it.
    lkh_parameters
        The lines of the parameter file or preset that `settings.lkh_params` names, if it names one.
    operators
        The user's own operators.
    memory_limit_mb
        The run is killed if it passes this limit, together with its child processes.
    has_time_limit
        Whether the user gave a time limit. If not, an FHCP graph may get the paper's limit.
    name
        The user's name for the set-up, or "" to have it named after its options.
    repetition
        Counts the earlier set-ups of the campaign that are the same but for their names.
    """

    settings: Settings
    lkh_parameters: tuple[str, ...] | None = None
    operators: tuple[Operator, ...] = ()
    memory_limit_mb: int = DEFAULT_MEMORY_LIMIT_MB
    has_time_limit: bool = False
    name: str = ""
    repetition: int = 0

    @classmethod
    def of(cls, options: Mapping[str, Any], name: str = "") -> "Setup":
        """Check the keywords of `solve` in `options`, read the parameter file, and pack the operators."""
        given = {key: value for key, value in options.items() if value is not None}
        own = {keyword: given.pop(keyword) for keyword in OPERATOR_KEYWORDS if keyword in given}

        settings = Settings.of(**given)
        if "lkh" not in strategy_named(settings.strategy).parts:
            settings = replace(settings, lkh_path=None, lkh_params=None, lkh_set=None)

        return cls(
            settings=replace(settings, memory_limit=None),
            lkh_parameters=_parameter_lines(settings),
            operators=tuple(Operator.pack(keyword, operator) for keyword, operator in own.items()),
            memory_limit_mb=settings.memory_limit or DEFAULT_MEMORY_LIMIT_MB,
            has_time_limit="time_limit" in given,
            name=name,
        )

    def with_settings(self, **changes: Any) -> "Setup":
        return replace(self, settings=replace(self.settings, **changes))


def check_parameters_are_used(options: Sequence[Mapping[str, Any]]) -> None:
    """Refuse LKH parameters in a campaign that never runs LKH. `options` has those of each set-up."""
    has_parameters = any(each.get("lkh_params") or each.get("lkh_set") for each in options)
    runs_lkh = any((each.get("strategy") or Settings.strategy) in using("lkh") for each in options)
    if has_parameters and not runs_lkh:
        raise InputError(f"LKH parameters need a strategy that runs LKH: {', '.join(using('lkh'))}")


def note_lkh_parameters(setups: Sequence[Setup], note: Callable[[str], None]) -> None:
    """Name the keywords that cannot act, and the set-ups whose parameters make LKH do the same."""
    with_lkh = [setup for setup in setups if setup.settings.strategy in using("lkh")]
    for text in dict.fromkeys(_notes_on(with_lkh)):
        note(text)


def _notes_on(setups: Sequence[Setup]) -> Iterator[str]:
    """Yield the notes on each set-up, which may repeat those on an earlier one."""
    first_names: dict[object, str] = {}
    for setup in setups:
        settings = setup.settings
        yield from notes_under(settings)

        other_options = replace(settings, lkh_params=None, lkh_set=None)
        lkh_behaviour = setup_of(*parameters_under(settings))
        behaviour = (other_options, setup.operators, setup.memory_limit_mb, lkh_behaviour)

        sources = [settings.lkh_params, *(settings.lkh_set or ())]
        name = setup.name or ", ".join(str(source) for source in sources if source)
        first_name = first_names.setdefault(behaviour, name)
        if first_name != name:
            yield (
                f"{first_name} and {name} come to the same set-up under {settings.strategy}, "
                "so any difference between them is noise"
            )


def _parameter_lines(settings: Settings) -> tuple[str, ...] | None:
    """Read the parameter file now, so that an edit during the campaign changes no run."""
    if not isinstance(settings.lkh_params, str):
        return None

    parameters = Parameters.chosen(Settings(lkh_params=settings.lkh_params), "")
    tour_file = parameters.withheld("INITIAL_TOUR_FILE")
    if tour_file:
        return (*parameters.lines, f"INITIAL_TOUR_FILE = {tour_file}")
    return parameters.lines

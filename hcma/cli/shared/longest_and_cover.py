"""The work of `hcma longest` and `hcma cover`: each graph's search, its output file, and its summary."""

import json
import sys
from collections.abc import Hashable, Iterable, Sequence

from hcma.cli.outputs import check_output
from hcma.cli.shared.each_graph import InputFile, answering
from hcma.cli.shared.question import QuestionFlags
from hcma.cli.shared.summary import graph_size, label_text
from hcma.cli.terminal import counted, note, plain
from hcma.core.graph import Graph
from hcma.core.protocol import Status
from hcma.core.settings import Settings
from hcma.graphs.formats import graphs_in
from hcma.problems.longest.files import write_orders
from hcma.problems.longest.optimiser import CoverOptimiser, LongestOptimiser
from hcma.problems.longest.results import Cover, Longest
from hcma.problems.searching import searching
from hcma.runtime.errors import InputError
from hcma.runtime.output import atomic, is_standard_output

_MOST_SHOWN = 30  # A terminal shows at most this many vertices on a line, and this many paths of a cover.

Rows = list[tuple[str, str]]  # Each row is a heading and a value.


def answer_each(
    path: str, flags: QuestionFlags, settings: Settings, output: str | None, as_json: bool, *, is_cover: bool
) -> None:
    """Search each graph of the file at `path`. After Ctrl-C, the best answer so far is still given."""
    if output is not None:
        if as_json and is_standard_output(output):
            raise InputError("--json needs standard output to itself; name a file to write")
        check_output(output, path)

    with answering(path, flags) as file:
        graphs: Iterable[Graph]
        if output is None:
            graphs = graphs_in(file.source)
        else:
            graphs = [file.only_graph("-o takes one graph, and there are several; --json prints all answers")]

        for graph in graphs:
            with searching(settings, file.progress.tell) as context:
                question = file.question_about(graph)
                optimiser = CoverOptimiser(question) if is_cover else LongestOptimiser(question)
                try:
                    with file.progress.watching(graph.name):
                        optimiser.run(context)
                except KeyboardInterrupt:
                    _save_and_print(optimiser.result(context), file, output, as_json)
                    raise
                _save_and_print(optimiser.result(context), file, output, as_json)


def _save_and_print(result: Longest | Cover, file: InputFile, output: str | None, as_json: bool) -> None:
    file.statuses.add(_status(result))
    try:
        if output is not None:
            _save(result, output)
    finally:  # a full disk must not lose the answer
        stdout_taken = output is not None and is_standard_output(output)
        stream = sys.stderr if stdout_taken else sys.stdout
        shorten = stream is not None and stream.isatty()
        text = json.dumps(result.to_dict()) if as_json else _summary(result, file.source.several, shorten)
        print(text, file=stream, flush=True)


def _found_nothing(result: Longest | Cover) -> bool:
    return isinstance(result, Longest) and result.cycle is None


def _status(result: Longest | Cover) -> Status:
    """Return the answer of `hcma run` that has the same exit status as this result."""
    if result.gap:
        return "unknown"
    return "non-hamiltonian" if _found_nothing(result) else "hamiltonian"


def _save(result: Longest | Cover, output: str) -> None:
    if _found_nothing(result):
        note(f"there is no tour, so {output} was not written")
        return

    with atomic(output) as out:
        write_orders(result, out)


def _summary(result: Longest | Cover, on_one_line: bool, shorten: bool) -> str:
    """Say what was found and how far that may be from the optimum, and then give the answer itself."""
    if isinstance(result, Cover):
        found = counted(len(result.paths), "path")
        bound = f"at least {counted(result.bound, 'path')}"
        answer_rows = _path_rows(result, shorten)
    else:
        kind = "path" if result.path else "cycle"
        found = f"a {kind} of {_vertices(len(result.cycle))}" if result.cycle else f"no {kind}"
        bound = f"at most {_vertices(result.bound)}"
        answer_rows = [(kind, _labels(result.cycle or [], shorten))]
    answer = "; ".join(value for _, value in answer_rows)

    if result.gap:
        verdict = f"{bound}, a gap of {result.gap:,}"
    elif answer:
        verdict = "optimal"
    else:
        verdict = "proved"
    title = f"{result.name}: {found}; {verdict}"
    if on_one_line:
        return plain(f"{title}: {answer}" if answer else title)

    rows = [
        ("graph", graph_size(result.vertices, result.edges, result.directed)),
        ("search", f"{result.seconds:.2f} s"),
        *answer_rows,
    ]
    if isinstance(result, Cover) and result.to_add is not None:
        edges = [_labels(edge, shorten) for edge in result.to_add]
        rows.append(("to add", _joined(edges, ", ", shorten) or "nothing: the path closes"))

    lines = [f"  {heading:<7} {value}" for heading, value in rows if value]
    return "\n".join(map(plain, [title, *lines]))


def _path_rows(cover: Cover, shorten: bool) -> Rows:
    shown = cover.paths[:_MOST_SHOWN] if shorten else cover.paths
    rows = [("path", _labels(path, shorten)) for path in shown]
    if len(shown) < len(cover.paths):
        rows.append(("...", "--json gives them all"))
    return rows


def _labels(labels: Sequence[Hashable], shorten: bool) -> str:
    return _joined([label_text(label) for label in labels], " ", shorten)


def _joined(words: list[str], separator: str, shorten: bool) -> str:
    if shorten and len(words) > _MOST_SHOWN:
        return separator.join(words[:_MOST_SHOWN]) + " ... (--json gives it all)"
    return separator.join(words)


def _vertices(number: int) -> str:
    return counted(number, "vertex", "vertices")

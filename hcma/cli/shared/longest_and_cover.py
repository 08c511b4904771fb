"""What `longest` and `cover` share: each graph's search, its file, and its result for people to read."""

import json
import sys
from collections.abc import Hashable, Sequence

from hcma.cli.outputs import check_output
from hcma.cli.shared.each_graph import Asking, asking
from hcma.cli.shared.question import Flags
from hcma.cli.shared.summary import spelled
from hcma.cli.terminal import counted, note, plain
from hcma.core.settings import Settings
from hcma.graphs.formats import graphs_in
from hcma.problems.counting.every import searching
from hcma.problems.longest.answers import Cover, Inquiry, Longest
from hcma.problems.longest.files import write_orders
from hcma.runtime.errors import InputError
from hcma.runtime.output import atomic, is_standard_output

_SHOWN = 30  # labels of a line, and paths of a cover, on a terminal


def answer_each(
    file: str, flags: Flags, settings: Settings, output: str | None, as_json: bool, *, is_cover: bool
) -> None:
    if output is not None:
        if as_json and is_standard_output(output):
            raise InputError("--json needs standard output to itself; name a file to write")
        check_output(output, file)
    with asking(file, flags) as asked:
        graphs = graphs_in(asked.source)
        if output is not None:
            first = next(graphs)
            if next(graphs, None) is not None:
                raise asked.source.error(
                    "-o takes one graph, and there are several; --json prints all answers"
                )
            graphs, asked.source.several = iter([first]), False
        for graph in graphs:
            with searching(settings, asked.progress.tell) as context:
                inquiry = Inquiry(asked.about(graph), is_cover)
                try:
                    with asked.progress.watching(graph.name):
                        inquiry.run(context)
                except KeyboardInterrupt:
                    _deliver(inquiry.result(context), asked, output, as_json)
                    raise
                _deliver(inquiry.result(context), asked, output, as_json)


def _deliver(result: Longest | Cover, asked: Asking, output: str | None, as_json: bool) -> None:
    is_none = isinstance(result, Longest) and result.cycle is None
    asked.seen.add("unknown" if result.gap else "non-hamiltonian" if is_none else "hamiltonian")
    try:
        if output is not None and is_none:
            note(f"there is no tour, so {output} was not written")
        elif output is not None:
            with atomic(output) as out:
                write_orders(result, out)
    finally:  # a full disk must not lose the answer
        stream = sys.stderr if output is not None and is_standard_output(output) else sys.stdout
        shorten = bool(stream and stream.isatty())
        text = json.dumps(result.to_dict()) if as_json else _summary(result, asked.source.several, shorten)
        print(text, file=stream, flush=True)


def _summary(result: Longest | Cover, on_one_line: bool, shorten: bool) -> str:
    def words(labels: Sequence[Hashable | list[Hashable]], between: str = " ") -> str:
        most = _SHOWN if shorten else len(labels)
        shown = (words(each) if isinstance(each, list) else spelled(each) for each in labels[:most])
        return between.join(shown) + " ... (--json gives it all)" * (len(labels) > most)

    if isinstance(result, Cover):
        found, bound = counted(len(result.paths), "path"), f"at least {counted(result.bound, 'path')}"
        rows = [("path", words(path)) for path in result.paths[: _SHOWN if shorten else None]]
        rows += [("...", "--json gives them all")] * (len(rows) < len(result.paths))
        answer = "; ".join(text for _, text in rows)
        if result.to_add is not None:
            rows.append(("to add", words([*map(list, result.to_add)], ", ") or "nothing: the path closes"))
    else:
        kind, bound = "path" if result.path else "cycle", f"at most {_vertices(result.bound)}"
        found = f"a {kind} of {_vertices(len(result.cycle))}" if result.cycle else f"no {kind}"
        rows = [(kind, answer := words(result.cycle or []))]
    verdict = f"{bound}, a gap of {result.gap:,}" if result.gap else "optimal" if answer else "proved"
    lines = [f"{result.name}: {found}; {verdict}"]
    if on_one_line:
        return plain(lines[0] + f": {answer}" * bool(answer))
    size = f"{_vertices(result.vertices)}, {counted(result.edges, 'arc' if result.directed else 'edge')}"
    rows = [("graph", size), ("search", f"{result.seconds:.2f} s"), *rows]
    return "\n".join(map(plain, lines + [f"  {key:<7} {text}" for key, text in rows if text]))


def _vertices(number: int) -> str:
    return counted(number, "vertex", "vertices")

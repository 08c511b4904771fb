"""The errors that hcma raises on purpose."""


class HcmaError(Exception):
    """The base class of all hcma's errors.

    Examples
    --------
    >>> import hcma
    >>> try:
    ...     hcma.read("no-such-file.hcp")
    ... except hcma.HcmaError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(HcmaError, ValueError):
    """A file, a graph or an option cannot be used as given. The command line exits with status 2.

    Examples
    --------
    >>> import hcma
    >>> try:
    ...     hcma.solve(hcma.read("instances/petersen.g6"), time_limit=-1)
    ... except hcma.InputError as error:
    ...     print(error)
    time_limit must be a number from 0, not -1
    """


class LimitError(InputError):
    """The input is past one of hcma's limits of size. The message names the limit.

    Examples
    --------
    >>> import hcma
    >>> try:
    ...     hcma.Graph.from_edges(10**9, [])
    ... except hcma.LimitError as error:
    ...     print(error)
    1,000,000,000 vertices are more than the limit of 20,000,000
    """


class InvalidCycleError(HcmaError, ValueError):
    """A tour is not a Hamiltonian cycle, or not a Hamiltonian path, of its graph.

    Examples
    --------
    >>> import hcma
    >>> square = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]
    >>> try:
    ...     hcma.verify(square, ["a", "c", "b", "d"])
    ... except hcma.InvalidCycleError:
    ...     print("not a cycle of the square")
    not a cycle of the square
    """


class InvalidCertificateError(InvalidCycleError):
    """A certificate does not prove that its graph has no Hamiltonian cycle, or no Hamiltonian path.

    This is a subclass of `InvalidCycleError`, so that one `except` clause serves both uses of `verify`.

    Examples
    --------
    >>> import hcma
    >>> certificate = hcma.solve(hcma.read("instances/petersen.g6"), certificate=True).certificate
    >>> try:
    ...     hcma.verify(hcma.read("instances/knight-8x8.hcp"), certificate)
    ... except hcma.InvalidCertificateError:
    ...     print("it proves nothing about this graph")
    it proves nothing about this graph
    """


class EngineError(HcmaError, RuntimeError):
    """An engine, such as LKH, crashed, hung or returned nonsense. The command line exits with status 4.

    Examples
    --------
    The program `false` is no LKH, and fails at once.

    >>> import shutil
    >>> import hcma
    >>> try:
    ...     hcma.solve(hcma.read("instances/knight-8x8.hcp"), "lkh", lkh_path=shutil.which("false"))
    ... except hcma.EngineError:
    ...     print("LKH failed")
    LKH failed
    """


class UndecidedError(HcmaError):
    """The time ran out before all cycles were counted or listed.

    Attributes
    ----------
    at_least : int
        The graph has at least this many cycles.

    Examples
    --------
    >>> import hcma
    >>> try:
    ...     hcma.count(hcma.read("instances/cubic-1000.hcp"), time_limit=0.01)
    ... except hcma.UndecidedError:
    ...     print("there was no time to count them all")
    there was no time to count them all
    """

    def __init__(self, message: str, at_least: int = 0) -> None:
        super().__init__(message)
        self.at_least = at_least


class OperatorFailed(BaseException):
    """Carries an exception that a user's operator raised out of the search.

    It is not an `Exception`, so the handlers that let a search survive a failing engine do not catch it.
    """

    def __init__(self, error: Exception) -> None:
        self.error = error


_BLAME = "This was raised in "


def blame_operator(error: Exception, culprit: str) -> None:
    """Note on an exception which of the user's operators raised it. `culprit` is like "the mutation swap"."""
    error.add_note(f"{_BLAME}{culprit}.")


def operator_fault(error: BaseException) -> str | None:
    """If a user's operator raised this error, one line that says which operator, what and where."""
    notes = [note for note in getattr(error, "__notes__", ()) if note.startswith(_BLAME)]
    if not notes:
        return None
    culprit = notes[0].removeprefix(_BLAME).removesuffix(".")

    import traceback

    # hcma calls operators from `user_operators.py`, so the next frame after that file's is in the operator's
    # own file. The line to show is the innermost one in that same file, and not one in a library.
    frames = traceback.extract_tb(error.__traceback__)
    callers = [k for k, frame in enumerate(frames) if frame.filename.endswith("user_operators.py")]
    called = frames[callers[-1] + 1 :] if callers else []
    own_frames = [frame for frame in called if frame.filename == called[0].filename]
    place = f" ({own_frames[-1].filename}, line {own_frames[-1].lineno})" if own_frames else ""
    return f"{culprit} raised {type(error).__name__}: {error}{place}"

"""The errors that hcma raises on purpose."""


class HcmaError(Exception):
    """The base of all hcma's errors."""


class InputError(HcmaError, ValueError):
    """A file, graph or option cannot be used as given (exit status 2)."""


class LimitError(InputError):
    """The input is past one of the stated size limits."""


class InvalidCycleError(HcmaError, ValueError):
    """A tour is not a Hamiltonian cycle (or path) of its graph."""


class InvalidCertificateError(InvalidCycleError):
    """A certificate does not prove that its graph has no cycle (or path). One `except` serves both checks."""


class EngineError(HcmaError, RuntimeError):
    """An engine crashed, hung or returned nonsense (exit status 4)."""


class UndecidedError(HcmaError):
    """The time ran out before all cycles were counted or listed. There are `at_least` so many."""

    def __init__(self, message: str, at_least: int = 0) -> None:
        super().__init__(message)
        self.at_least = at_least


class OperatorFailed(BaseException):
    """Carries an exception of the user's operator out of the search, past hcma's own handlers."""

    def __init__(self, error: Exception) -> None:
        self.error = error

"""Runs the LKH inside the elkai wheel as if it were a program: python wheel.py EXTENSION

Each line of standard input names a parameter file in the working folder. For each, this script forks a
process that solves the problem, and sends what it prints to a file of the same name that ends in `.log`.
The script prints two lines in reply: the id of that process at once, and its exit status when it has ended.

A call needs a process of its own because the wheel leaks memory and keeps state. A fork is many times quicker
than starting Python. The script imports neither hcma nor the elkai package, which keeps it small to fork.
"""

import ctypes
import os
import sys
from importlib.machinery import ExtensionFileLoader, ModuleSpec


class Wheel:
    """elkai's extension module, and the functions and variables of LKH within it."""

    def __init__(self, extension: str) -> None:
        loader = ExtensionFileLoader("_elkai", extension)
        self._module = loader.create_module(ModuleSpec("_elkai", loader, origin=extension))

        library = ctypes.CDLL(extension)
        self._write_tour = library.WriteTour
        self._tour_file = ctypes.c_void_p.in_dll(library, "TourFileName")
        self._best_tour = ctypes.c_void_p.in_dll(library, "BestTour")
        self._best_cost = ctypes.c_longlong.in_dll(library, "BestCost")

    def solve(self, parameter_file: str) -> None:
        """Do what `LKH parameter_file` does. The wheel raises LKH's complaints as `TypeError`."""
        with open(parameter_file, "rb") as file:
            parameters = file.read().decode()
        if self._module.solve_problem(parameters, ""):
            self._write_tour(self._tour_file, self._best_tour, self._best_cost)


def serve(wheel: Wheel) -> None:
    """Answer requests until standard input is closed."""
    for line in sys.stdin.buffer:
        parameter_file = line.decode().strip()

        process = os.fork()
        if process == 0:
            os._exit(_run_call(wheel, parameter_file))

        os.write(1, b"%d\n" % process)
        _, status = os.waitpid(process, 0)
        os.write(1, b"%d\n" % os.waitstatus_to_exitcode(status))


def _run_call(wheel: Wheel, parameter_file: str) -> int:
    """The work of a forked process, and its exit status."""
    try:
        log = os.open(parameter_file.removesuffix(".par") + ".log", os.O_WRONLY | os.O_CREAT, 0o666)
        os.dup2(log, 1)
        os.dup2(log, 2)
        wheel.solve(parameter_file)
    except Exception as error:
        os.write(2, f"{error}\n".encode())
        return 1
    return 0


if __name__ == "__main__":
    serve(Wheel(sys.argv[1]))

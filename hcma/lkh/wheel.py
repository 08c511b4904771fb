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

# LKH would turn the coordinates of up to 20,000 cities into a matrix. This is the limit of our own build.
MAX_MATRIX_CITIES = 2000


class Wheel:
    """elkai's extension module, and the functions and variables of LKH within it.

    Two of the changes that `make lkh` makes to LKH's source are made here at run time, by redirecting a
    function. Where that is not possible, which is outside Linux, LKH finds the same tours at a higher cost.
    """

    def __init__(self, extension: str) -> None:
        loader = ExtensionFileLoader("_elkai", extension)
        self._module = loader.create_module(ModuleSpec("_elkai", loader, origin=extension))

        library = ctypes.CDLL(extension)
        self._write_tour = library.WriteTour
        self._free_structures = library.FreeStructures
        self._tour_file = ctypes.c_void_p.in_dll(library, "TourFileName")
        self._best_tour = ctypes.c_void_p.in_dll(library, "BestTour")
        self._best_cost = ctypes.c_longlong.in_dll(library, "BestCost")
        self._max_matrix_dimension = ctypes.c_int.in_dll(library, "MaxMatrixDimension")

        self._link_to_clock = _link_to(library.clock, extension)
        self._link_to_free_structures = _link_to(library.FreeStructures, extension)
        self._constant = _address(library.getpagesize)

    def solve(self, parameter_file: str) -> None:
        """Do what `LKH parameter_file` does. The wheel raises LKH's complaints as `TypeError`."""
        with open(parameter_file, "rb", buffering=0) as file:
            parameters = file.read().decode()

        # LKH asks the system for the time twice for each vertex that it tries, which can take a quarter of a
        # short call. With no time limit and no log, any constant will do for an answer.
        if "TIME_LIMIT" not in parameters.upper() and "\nTRACE_LEVEL = 0\n" in parameters:
            self._link_to_clock.value = self._constant

        coordinates = ""
        problem_file = parameters.rpartition("PROBLEM_FILE = ")[2].partition("\n")[0]
        if _has_coordinates(problem_file):
            rest_file = parameter_file.removesuffix(".par") + ".rest"
            coordinates = _take_out_coordinates(problem_file, rest_file)
            parameters += f"PROBLEM_FILE = {rest_file}\n"
            self._callback = ctypes.CFUNCTYPE(None)(self._before_reading_problem)
            self._link_to_free_structures.value = _address(self._callback)

        if self._module.solve_problem(parameters, coordinates):
            self._write_tour(self._tour_file, self._best_tour, self._best_cost)

    def _before_reading_problem(self) -> None:
        """LKH calls FreeStructures after it has set its limit for a matrix, and before it uses the limit."""
        self._max_matrix_dimension.value = MAX_MATRIX_CITIES
        self._free_structures()


def _has_coordinates(problem_file: str) -> bool:
    with open(problem_file, "rb", buffering=0) as file:
        return b"NODE_COORD_SECTION" in file.read(300)


def _take_out_coordinates(problem_file: str, rest_file: str) -> str:
    """Return the numbers of the NODE_COORD_SECTION, and write the rest of the problem to another file.

    The wheel reads those numbers only from memory, and fixed edges only from a file.
    """
    with open(problem_file) as file:
        header, section, body = file.read().partition("NODE_COORD_SECTION\n")
    end = body.find("FIXED_EDGES_SECTION") if "FIXED_EDGES_SECTION" in body else body.find("EOF")

    with open(rest_file, "w") as file:
        file.write(header + section + body[end:])
    return body[:end]


def _address(function: object) -> int | None:
    return ctypes.cast(function, ctypes.c_void_p).value  # type: ignore[arg-type]


def _link_to(function: object, extension: str) -> ctypes.c_void_p:
    """The pointer through which the extension calls a function, or an unused one if it cannot be found.

    The dynamic linker keeps these pointers in the writable part of the extension's memory.
    """
    if os.path.exists("/proc/self/maps"):
        ending = b" " + os.fsencode(os.path.realpath(extension)) + b"\n"
        with open("/proc/self/maps", "rb") as regions:
            writable = [line.split()[0] for line in regions if line.endswith(ending) and b" rw-p " in line]

        for region in writable:
            first, end = (int(bound, 16) for bound in region.split(b"-"))
            size = ctypes.sizeof(ctypes.c_void_p)
            pointers = list((ctypes.c_void_p * ((end - first) // size)).from_address(first))
            if pointers.count(_address(function)) == 1:
                return ctypes.c_void_p.from_address(first + size * pointers.index(_address(function)))
    return ctypes.c_void_p()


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

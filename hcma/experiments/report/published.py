"""Figures that others measured on their machines. Times for single graphs are in the manifest."""

from typing import NamedTuple


class Solver(NamedTuple):
    label: str
    solved: dict[str, int]  # by set, where the manifest does not have every graph's time
    times: dict[str, tuple[float, float, float, float]]  # by set: mean, median, minimum and maximum


# The keys are columns of the manifest. The first six solvers are from Ali and Moscato's tables.
SOLVERS = {
    "paper": Solver(
        "Ali and Moscato*",
        {"first100": 100, "A": 596, "C": 16, "F": 43, "all": 655},
        {
            "first100": (2.96, 1.74, 0.24, 13.02),
            "A": (69.27, 23.81, 0.24, 513.06),
            "C": (21.04, 26.44, 1.225, 30.05),
            "F": (777.5, 739.28, 3.3, 1775.4),
        },
    ),
    "naive": Solver(
        "naive DP*",
        {"first100": 92, "A": 574, "C": 5, "F": 0, "all": 579},
        {
            "first100": (3.36, 2.02, 0.07, 20.35),
            "A": (82.02, 40.17, 0.07, 560.8),
            "C": (133.77, 29.17, 0.671, 476.07),
        },
    ),
    "rank1": Solver(
        "Rank 1*",
        {"first100": 91, "A": 575, "C": 4, "F": 0, "all": 579},
        {
            "first100": (5.9, 4.27, 0.17, 27.5),
            "A": (93.78, 45.92, 0.171, 554.9),
            "C": (248.72, 244.5, 1.031, 504.85),
        },
    ),
    "rank2": Solver(
        "Rank 2*",
        {"first100": 91, "A": 581, "C": 6, "F": 0, "all": 587},
        {
            "first100": (5.51, 4.07, 0.17, 23.2),
            "A": (71.31, 37.18, 0.171, 506.7),
            "C": (52.84, 29.84, 0.703, 150.99),
        },
    ),
    "concorde": Solver("Concorde*", {"first100": 44, "C": 11}, {"C": (15.71, 14.71, 2.47, 30.97)}),
    "hybridham": Solver("HybridHAM*", {}, {}),
    "cegar": Solver("CEGAR*", {}, {}),
    "cegar_best": Solver("best CEGAR*", {}, {}),
    "asp": Solver("ASP*", {}, {}),
}

CREDIT = (
    "* Published, and measured on other machines. CEGAR and ASP: the data of Ohashi et al. (SAT 2025), "
    "limit 1800 s. The others: Ali and Moscato's tables, limit 600 s on set A and 1800 s elsewhere."
)

"""The report's cactus plot as an SVG file of its own. Its white ground keeps it readable on a dark page."""

import argparse
import sys
from functools import partial

from hcma import HcmaError
from hcma.experiments.bench.results import read_results
from hcma.experiments.report.charts import charts
from hcma.experiments.report.measurements import Study
from hcma.runtime.output import atomic


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", nargs="+", help="files from hcma bench")
    parser.add_argument("-o", "--output", default="docs/cactus.svg", metavar="FILE.svg")
    arguments = parser.parse_args()
    if not arguments.output.endswith(".svg"):
        parser.error("the output must be named *.svg")
    study = Study(read_results(arguments.results, partial(print, file=sys.stderr)))
    with atomic(arguments.output) as file:
        file.write(next(chart.svg for chart in charts(study) if chart.title == "Cactus plot"))


if __name__ == "__main__":
    try:
        main()
    except HcmaError as error:
        sys.exit(f"error: {error}")

"""The report's cactus plot as an SVG file of its own. Its white ground keeps it readable on a dark page."""

import argparse
import sys

from hcma import HcmaError, Study


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", nargs="+", help="files from hcma bench")
    parser.add_argument("-o", "--output", default="docs/cactus.svg", metavar="FILE.svg")
    arguments = parser.parse_args()
    if not arguments.output.endswith(".svg"):
        parser.error("the output must be named *.svg")
    Study.load(*arguments.results).plot("cactus").write(arguments.output)


if __name__ == "__main__":
    try:
        main()
    except HcmaError as error:
        sys.exit(f"error: {error}")

"""Print the oldest version of each dependency that pyproject.toml allows, as constraints for pip."""

import re
import tomllib
from pathlib import Path


def main() -> None:
    project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]
    # The tests' own tools are free, since no user needs them.
    extras = [needs for name, needs in project["optional-dependencies"].items() if name != "dev"]
    for needs in [project["dependencies"], *extras]:
        for need in needs:
            if oldest := re.match(r"([\w.-]+)(?:\[.*\])?>=([\w.]+)", need):
                print(f"{oldest[1]}=={oldest[2]}")


if __name__ == "__main__":
    main()

"""The entry point of the `hcma` command, and of `python -m hcma`."""

import sys

_EXIT_STATUS_FAILURE = 4


def main() -> None:
    """Run the command line."""
    try:
        from hcma import cli

        cli.main()
    except Exception as error:
        # After an error, such as a broken installation, Python would exit with status 1. But for hcma that
        # status means a proof that the graph has no Hamiltonian cycle.
        try:
            sys.excepthook(type(error), error, error.__traceback__)
        finally:
            sys.exit(_EXIT_STATUS_FAILURE)


if __name__ == "__main__":
    main()

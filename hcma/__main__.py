"""The `hcma` command, and `python -m hcma`."""

import sys


def main() -> None:
    try:
        from hcma import cli

        cli.main()
    except Exception as error:  # Python would end a broken installation with status 1, which means a proof
        try:
            sys.excepthook(type(error), error, error.__traceback__)
        finally:
            sys.exit(4)


if __name__ == "__main__":
    main()

"""Makes `--help` look as it does for other programs.

typer prints Python's types beside the flags, as in `--json <bool>`, and ranges, as in `N [x>=1]`. It puts
brackets round a default that is given as text, as in `[default: (auto)]`. The classes here remove all three
just before the help is shown. A value that is out of range still gets an error that gives the range.
"""

from typing import Any

from typer.core import TyperArgument, TyperCommand, TyperGroup


class PlainHelpCommand(TyperCommand):
    """A command whose help shows no Python types."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _simplify(self.get_params(ctx))
        super().format_help(ctx, formatter)

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """Write a required argument as GRAPH in the usage line, where typer writes {GRAPH}."""
        return [piece.replace("{", "").replace("}", "") for piece in super().collect_usage_pieces(ctx)]


class PlainHelpGroup(TyperGroup):
    """A group of commands whose help shows no Python types."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _simplify(self.get_params(ctx))
        super().format_help(ctx, formatter)


def _simplify(parameters: list[Any]) -> None:
    """Change the parameters for display. The program ends after its help, so nothing parses with them."""
    for parameter in parameters:
        is_switch = getattr(parameter, "is_flag", False)
        if is_switch or isinstance(parameter, TyperArgument):
            parameter.display_type_rich = _show_nothing
        parameter._get_number_range_help_str = _show_nothing

        if isinstance(parameter.show_default, str):
            parameter.default = parameter.show_default
            parameter.show_default = True


def _show_nothing(ctx: Any = None) -> None:
    """Stand in for a method from which typer takes the text for its column of types."""

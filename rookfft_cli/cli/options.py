"""Options that several commands share."""

from collections.abc import Callable
from typing import Any, TypeVar

import click

from rookfft_cli.cli.config import apply_config

Command = TypeVar("Command", bound=Callable[..., Any])


def option(*names: str, **settings: Any) -> Callable[[Command], Command]:
    """`click.option`, also settable by a ROOKFFT_* variable and in the configuration file."""
    flag = next(name for name in names if name.startswith("--")).split("/")[0]
    variable = "ROOKFFT_" + flag[2:].upper().replace("-", "_")
    return click.option(*names, envvar=variable, **settings)


files_argument = click.argument("files", nargs=-1, metavar="[FILE]...", type=click.Path())

config_option = option(
    "--config",
    metavar="FILE",
    is_eager=True,
    expose_value=False,
    callback=apply_config,
    help="Read options from this YAML file instead of ./rookfft.yaml.",
)

output_option = option(
    "-o", "--output", metavar="OUT", type=click.Path(), help="Write to this file, not to stdout."
)

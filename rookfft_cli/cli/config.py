"""The YAML configuration: options for every command, and sections for single commands."""

from pathlib import Path
from typing import Any

import click

from rookfft_cli.errors import RookError

DEFAULT_FILE = "rookfft.yaml"
_GIVEN = "rookfft.config"


def remember_config(ctx: click.Context, param: click.Parameter, path: str | None) -> None:
    """Keep a --config that comes before the subcommand's name."""
    ctx.meta[_GIVEN] = path


def apply_config(ctx: click.Context, param: click.Parameter, path: str | None) -> None:
    """Make the file's values this command's defaults, so that flags and variables still win."""
    if ctx.resilient_parsing:
        return
    path = ctx.meta.get(_GIVEN) or path if _from_environment(ctx, param) else path
    path = path or ctx.meta.get(_GIVEN) or (DEFAULT_FILE if Path(DEFAULT_FILE).exists() else None)
    if path is None:
        return
    settings = _load(path)
    commands = command_keys(ctx)
    every_key = {key for keys in commands.values() for key in keys}
    shared = {key: value for key, value in settings.items() if key not in commands}
    _check_keys(shared, every_key | set(commands), path)
    sections = {name: _mapping(settings.get(name), f"{path}, under {name}") for name in commands}
    for name, section in sections.items():
        _check_keys(section, set(commands[name]), f"{path}, under {name}")
    own = commands[str(ctx.info_name)]
    ctx.default_map = {
        str(own[key].name): _checked(ctx, own[key], value, f"{path}, key {key}")
        for key, value in (shared | sections[str(ctx.info_name)]).items()
        if key in own and value is not None and value != []
    }


def command_keys(ctx: click.Context) -> dict[str, dict[str, click.Option]]:
    """For each command, its options by configuration key: the long flag without its dashes."""
    group = ctx.find_root().command
    assert isinstance(group, click.Group)
    commands = {name: group.get_command(ctx, name) for name in group.list_commands(ctx)}
    return {
        name: {
            max(param.opts, key=len).lstrip("-"): param
            for param in command.params
            if isinstance(param, click.Option) and param.envvar and param.name != "config"
        }
        for name, command in commands.items()
        if command
    }


def _from_environment(ctx: click.Context, param: click.Parameter) -> bool:
    return ctx.get_parameter_source(str(param.name)) is click.core.ParameterSource.ENVIRONMENT


def _load(path: str) -> dict[str, Any]:
    import yaml

    class Loader(yaml.SafeLoader):
        """Reads scalars as text, as flags are read: a candidate called No is not False."""

        def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
            keys = [str(key.value).replace("_", "-") for key, _ in node.value]
            for index, (key, _) in enumerate(node.value):
                if keys[index] in keys[:index]:
                    place = f"{path}, line {key.start_mark.line + 1}"
                    raise RookError(f"{place}: {key.value} is set twice. Keep one.")
            return super().construct_mapping(node, deep)

    for kind in ("bool", "int", "float", "timestamp"):
        Loader.add_constructor(f"tag:yaml.org,2002:{kind}", lambda _, node: node.value)
    try:
        return _mapping(yaml.load(Path(path).read_bytes(), Loader), path)
    except OSError as error:
        raise RookError(f"{path}: {error.strerror}. Check the path given to --config.") from error
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        cause = getattr(error, "problem", None) or "it is not UTF-8 text of modest depth"
        raise RookError(f"{place}: not valid YAML ({cause}). Write `key: value` lines.") from error


def _mapping(value: object, place: str) -> dict[str, Any]:
    if value is None:
        return {}
    if not isinstance(value, dict):
        raise RookError(f"{place}: expected `key: value` lines, as in config.example.yaml.")
    return {str(key).replace("_", "-"): item for key, item in value.items()}


def _check_keys(settings: dict[str, Any], known: set[str], place: str) -> None:
    import difflib

    for key in settings:
        if key not in known:
            nearest = difflib.get_close_matches(key, sorted(known), n=1, cutoff=0)[0]
            raise RookError(f"{place}: unknown key '{key}'. Did you mean '{nearest}'?")


def _checked(ctx: click.Context, option: click.Option, value: object, place: str) -> object:
    """The value as the flag would take it, tried now so that an error can name the file."""
    items = value if isinstance(value, list) else [value]
    texts = [_as_text(item, place) for item in items]
    result = texts if option.multiple else _as_text(value, place)
    try:
        option.type_cast_value(ctx, result)
    except click.BadParameter as error:
        mend = f"Mend the value, or move the key under the command it is for, not {ctx.info_name}."
        raise RookError(f"{place}: {error.message} {mend}") from error
    return result


def _as_text(value: object, place: str) -> str:
    """A scalar as it stands; a list as the comma-separated text that its flag takes."""
    if isinstance(value, str):
        return value
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        quoted = ['"' + item.replace('"', '""') + '"' for item in value]
        return ",".join(q if set(v) & set(',"') else v for v, q in zip(value, quoted, strict=True))
    raise RookError(f"{place}: expected a value or a list of values, as in config.example.yaml.")

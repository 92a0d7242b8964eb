"""The reference of the commands, and of the methods' parameters, from their own help."""

from collections.abc import Iterator

import click

from pilchard.calculations.engine.catalogue import plugin_of
from pilchard.calculations.engine.parameters import describe_parameters
from pilchard.calculations.engine.registry import find_method, method_help, method_names
from pilchard.cli.main import pilchard

from .markdown import NOTICE, escaped, page, paragraphs, table


def commands_page() -> str:
    introduction = f"`pilchard COMMAND --help` prints the same text. {NOTICE}"
    return page("Commands", introduction, *_describe(pilchard, click.Context(pilchard, info_name="pilchard")))


def _describe(command: click.Command, context: click.Context) -> Iterator[str]:
    yield f"## {context.command_path}"
    yield f"```text\n{' '.join([context.command_path, *command.collect_usage_pieces(context)])}\n```"
    yield from paragraphs(command.help)
    # The methods under `calc` all take the same options.
    if command.name == "calc" and isinstance(command, click.Group):
        yield "[Parameters of the methods](parameters.md) lists the methods, and what each takes."
        yield from _options(command.get_command(context, "l50") or command, context)
        return
    yield from _options(command, context)
    inner = sorted(command.commands.items()) if isinstance(command, click.Group) else []
    for name, each in inner:
        if not each.hidden:
            yield from _describe(each, click.Context(each, context, name))


def _options(command: click.Command, context: click.Context) -> list[str]:
    rows = []
    for parameter in command.params:
        if isinstance(parameter, click.Option) and (record := parameter.get_help_record(context)):
            names, meaning = record
            rows.append(
                (
                    " or ".join(f"`{part}`" for part in names.replace("[", "").replace("]", "").split("|")),
                    escaped(meaning),
                )
            )
    return table(["option", "meaning"], rows)


def parameters_page() -> str:
    parts = [f"Give each to `pilchard calc METHOD` as `-p NAME=VALUE`. {NOTICE}"]
    for name in (name for name in method_names() if plugin_of(name) is None):
        described = describe_parameters(find_method(name).parameters)
        parts += [f"## {name}", *paragraphs(method_help(name))]
        parts += table(["parameter", "meaning"], ((f"`{each}`", escaped(words)) for each, words in described))
    return page("Parameters of the methods", *parts)

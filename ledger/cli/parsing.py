"""typer's commands and groups, taught to give their help and usage errors in Japanese.

typer words its English in place, so it cannot be translated from outside. The Japanese is made
here from the same commands, and from the attributes of its errors.
"""

from collections.abc import Callable, Iterator, Sequence
from difflib import get_close_matches
from typing import Any, TypeVar

import typer
from typer.core import TyperCommand, TyperGroup

from domain.messages import Message, as_written, joined, phrase, sentences, term
from ledger.cli.language import spoken

F = TypeVar("F", bound=Callable[..., None])
# typer has moved these classes from click into a private package, and exports only the last.
UsageError: Any = typer.BadParameter.__base__
_WIDEST_NAME = 28


class Command(TyperCommand):
    """One command, such as `bill` or `debit request`."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        """Writes the help in the run's language."""
        if spoken().japanese:
            formatter.write("\n".join(_help_lines(ctx)))
            return
        for parameter in self.params:
            if parameter.param_type_name == "argument":
                # Typer would put its Python type beside it, such as <list[Path]>.
                vars(parameter)["display_type_rich"] = lambda ctx: ""
        super().format_help(ctx, formatter)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Parses as typer does, but refuses extra arguments with a message of our own."""
        ctx.allow_extra_args = True
        if extra := super().parse_args(ctx, args):
            ctx.fail(
                Message(
                    "extra_arguments",
                    "Got unexpected extra argument(s) ({words})",
                    words=" ".join(extra),
                )
            )
        return extra


class Group(TyperGroup):
    """A command that has commands of its own."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        """Writes the help in the run's language."""
        if spoken().japanese:
            formatter.write("\n".join(_help_lines(ctx)))
        else:
            super().format_help(ctx, formatter)

    def resolve_command(self, ctx: Any, args: list[str]) -> Any:
        """Finds the command named, or refuses with a message of our own."""
        name = args[0]
        if name not in self.commands and not name.startswith("-"):
            unknown = Message("no_such_command", "No such command {name!r}.", name=name)
            ctx.fail(sentences(unknown, _nearest(get_close_matches(name, self.commands))))
        return super().resolve_command(ctx, args)


class Commands(typer.Typer):
    """The commands of one module. With a name, they are a group, such as `debit`."""

    def __init__(
        self, name: str | None = None, help_text: Message | None = None, cls: type[Group] = Group
    ) -> None:
        super().__init__(
            name=name,
            cls=cls,
            help=help_text,
            no_args_is_help=True,
            add_completion=False,
            rich_markup_mode=None,
            pretty_exceptions_enable=False,
            context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        )

    def add(self, name: str, help_text: Message) -> Callable[[F], F]:
        """Makes a function a command. Its help is a phrase without placeholders."""
        return self.command(name, cls=Command, help=help_text)


def usage_line(ctx: Any) -> Message:
    """How the command of this context is called."""
    pieces = " ".join([ctx.command_path, *ctx.command.collect_usage_pieces(ctx)])
    return phrase("Usage: {usage}", usage=pieces)


def usage_message(error: Any, words: Sequence[str]) -> Message:
    """A usage error as a message. Its English is what typer says."""
    return _worded(error, words).as_issued(error.format_message().replace("\n\t", " "))


def _worded(error: Any, words: Sequence[str]) -> Message:
    parameter, own = getattr(error, "param", None), error.message
    name = parameter and _name_of(parameter)
    if isinstance(own, Message):
        return joined([name, own], ": ") if name else own
    if hasattr(error, "param_type"):
        missing = Message("parameter_missing", "Give {name}.", name=name)
        return sentences(missing, _allowed(parameter))
    if parameter:
        invalid = Message("parameter_invalid", "The value of {name} cannot be used.", name=name)
        return sentences(invalid, _allowed(parameter))
    if hasattr(error, "possibilities"):
        unknown = Message("no_such_option", "There is no option {name}.", name=error.option_name)
        return sentences(unknown, _nearest(error.possibilities or ()))
    if option := getattr(error, "option_name", None):
        if any(word.startswith(f"{option}=") for word in words):
            return Message("option_takes_no_value", "{name} takes no value.", name=option)
        return Message("option_needs_value", "{name} needs a value.", name=option)
    return Message("command_incomplete", "The command is incomplete.")


def _nearest(names: Sequence[str]) -> Message | None:
    if not names:
        return None
    return phrase("Did you mean {names}?", names=joined(map(repr, names)))


def _name_of(parameter: Any) -> str:
    is_option = parameter.param_type_name == "option"
    return str(parameter.opts[0] if is_option else parameter.metavar or parameter.name.upper())


def _allowed(parameter: Any) -> Message | None:
    """The range or the choices of a parameter, if it has either."""
    limits = parameter if hasattr(parameter, "min") else parameter.type
    least, most = getattr(limits, "min", None), getattr(limits, "max", None)
    if least is not None and most is not None:
        return phrase("A whole number from {least:,} to {most:,}.", least=least, most=most)
    if least is not None:
        return phrase("A whole number from {least:,}.", least=least)
    if "|" in (parameter.metavar or ""):
        return phrase("One of {choices}.", choices=joined(parameter.metavar.split("|")))
    return None


def _help_lines(ctx: Any) -> Iterator[str]:
    language, command = spoken(), ctx.command
    yield from (language(usage_line(ctx)), "", f"  {language(as_written(command.help))}")
    parameters = command.get_params(ctx)
    names = command.list_commands(ctx) if isinstance(command, Group) else []
    sections = {
        term("help", "Arguments"): [_row(p) for p in parameters if p.param_type_name == "argument"],
        term("help", "Options"): [_row(p) for p in parameters if p.param_type_name == "option"],
        term("help", "Commands"): [(n, as_written(command.commands[n].help)) for n in names],
    }
    for title, rows in sections.items():
        if rows:
            width = min(max(len(name) for name, _ in rows), _WIDEST_NAME)
            yield from ("", f"{language(title)}:")
            yield from (f"  {name:{width}}  {language(text)}".rstrip() for name, text in rows)


def _row(parameter: Any) -> tuple[str, Message]:
    name = _name_of(parameter)
    if name in ("-h", "--help"):
        return "-h, --help", phrase("Show this message and exit.")
    if parameter.param_type_name == "option":
        name = " ".join(
            filter(
                None, [", ".join([*parameter.opts, *parameter.secondary_opts]), parameter.metavar]
            )
        )
    default = parameter.default
    return name, sentences(
        as_written(parameter.help or ""),
        None if "|" in name else _allowed(parameter),
        phrase("Default: {value}.", value=default) if type(default) in (int, str) else None,
        phrase("Required.") if parameter.required else None,
    )

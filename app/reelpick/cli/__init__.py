"""The `reelpick` command. Commands import their work late, so that `--help` answers at once."""

import errno
import os
import sys
from typing import Annotated

import typer

from reelpick.cli import benchmarks, catalogues, service
from reelpick.errors import ReelpickError

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)

app = typer.Typer(
    help="Find tonight's movie in about eight either-or picks.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
bench = benchmarks.commands

app.add_typer(service.commands)
app.add_typer(catalogues.commands)
app.add_typer(bench, name="bench")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"reelpick {version('reelpick')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Holds the options that stand before a command."""


def main() -> None:
    try:
        _run()
    except ReelpickError as error:
        print(f"reelpick: {error}", file=sys.stderr)
        sys.exit(1)


def _run() -> None:
    """A full disk gets one line. A closed pipe gets none, since `| head` closes it on purpose."""
    try:
        try:
            app()
        finally:
            print(end="", flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, *_NO_ROOM):
            raise
        # Or Python tries the unwritten rest again as it exits, and complains.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno == errno.EPIPE:
            sys.exit(1)
        raise ReelpickError(f"cannot write {error.filename or 'the output'}: {error.strerror}") from None

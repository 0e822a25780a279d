"""The `reelpick` command. Commands import their work late, so that `--help` answers at once."""

import importlib
import importlib.util
import sys

import typer

from reelpick.errors import ReelpickError

app = typer.Typer(
    help="Find tonight's movie in about six either-or picks.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
bench = typer.Typer(help="Run a benchmark: print a table, write JSON and plots.", no_args_is_help=True)
app.add_typer(bench, name="bench")
for _name in ("service", "catalogues", "bench_engine", "bench_people", "bench_build", "bench_load"):
    if importlib.util.find_spec(f"reelpick.cli.{_name}"):
        (bench if "bench" in _name else app).add_typer(
            importlib.import_module(f"reelpick.cli.{_name}").commands
        )


def main() -> None:
    try:
        app()
    except ReelpickError as error:
        print(f"reelpick: {error}", file=sys.stderr)
        sys.exit(1)

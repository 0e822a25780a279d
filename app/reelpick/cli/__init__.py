"""The `reelpick` command. Commands import their work late, so that `--help` answers at once."""

import sys

import typer

from reelpick.cli import bench_build, bench_engine, bench_load, bench_people, catalogues, service
from reelpick.errors import ReelpickError

app = typer.Typer(
    help="Find tonight's movie in about six either-or picks.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
bench = typer.Typer(help="Run a benchmark: print a table, write JSON and plots.", no_args_is_help=True)

app.add_typer(service.commands)
app.add_typer(catalogues.commands)
app.add_typer(bench, name="bench")
for module in (bench_engine, bench_people, bench_build, bench_load):
    bench.add_typer(module.commands)


def main() -> None:
    try:
        app()
    except ReelpickError as error:
        print(f"reelpick: {error}", file=sys.stderr)
        sys.exit(1)

"""`reelpick bench load`."""

from pathlib import Path
from typing import Annotated

import typer

from reelpick.cli.terminal import shown_progress

commands = typer.Typer()


@commands.command()
def load(
    out: Annotated[Path, typer.Option(help="Where the JSON and plots go.")] = Path("bench-results"),
    seconds: Annotated[float, typer.Option(min=1, max=600, help="Length of each flat-out measurement.")] = 10,
    visitors: Annotated[int, typer.Option(min=1, max=5000, help="Visitors who answer once a second.")] = 100,
    workers: Annotated[int, typer.Option(min=1, max=64, help="The server's worker processes.")] = 2,
    stored_answers: Annotated[
        int, typer.Option(min=0, max=100_000_000, help="Size of the full database.")
    ] = 1_000_000,
    soak: Annotated[
        int | None,
        typer.Option(
            min=1, metavar="SESSIONS", help="Instead, watch memory over this many sessions (an hour at most)."
        ),
    ] = None,
) -> None:
    """Latency and throughput of a server that this command starts on loopback, on throwaway databases."""
    from reelpick.experiments.load.benchmark import Plan, run_load, run_soak
    from reelpick.experiments.report import Report

    with shown_progress() as progress:
        if soak:
            run_soak(soak, Report("soak", out), progress)
        else:
            run_load(Plan(seconds, visitors, workers, stored_answers), Report("load", out), progress)

"""`reelpick bench load`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from reelpick.cli.terminal import shown_progress

commands = typer.Typer()


class Part(StrEnum):
    cpu = "cpu"
    paced = "paced"
    flat_out = "flat_out"
    stored = "stored"


@commands.command()
def load(
    out: Annotated[Path, typer.Option(help="Where the JSON and plots go.")] = Path("bench-results"),
    seconds: Annotated[float, typer.Option(min=1, max=600, help="Length of each flat-out measurement.")] = 10,
    visitors: Annotated[int, typer.Option(min=1, max=5000, help="Visitors who answer once a second.")] = 100,
    workers: Annotated[int, typer.Option(min=1, max=64, help="The server's worker processes.")] = 2,
    stored_answers: Annotated[
        int | None,
        typer.Option(min=0, max=100_000_000, help="Also compare an empty database with one of this size."),
    ] = None,
    only: Annotated[
        list[Part] | None,
        typer.Option(help="Run just this part; may be repeated. `stored` defaults to a million answers."),
    ] = None,
    soak: Annotated[
        int | None,
        typer.Option(
            min=1, metavar="SESSIONS", help="Instead, watch memory over this many sessions (an hour at most)."
        ),
    ] = None,
) -> None:
    """CPU time, latency and throughput of a server that it starts on loopback, on throwaway databases."""
    from reelpick.catalogue.building.bundled import bundled_catalogue
    from reelpick.experiments.load.benchmark import Plan, run_load, run_soak
    from reelpick.experiments.report import Report

    chosen = {*(only or (Part.cpu, Part.paced, Part.flat_out))}
    if stored_answers is None:
        stored_answers = Plan.stored_answers
    else:
        chosen.add(Part.stored)
    plan = Plan(seconds, visitors, workers, stored_answers, tuple(part for part in Part if part in chosen))
    report = Report("soak" if soak else "load", out)
    with shown_progress() as progress:
        if soak:
            run_soak(bundled_catalogue(progress), soak, report, progress)
        else:
            run_load(bundled_catalogue(progress), plan, report, progress)

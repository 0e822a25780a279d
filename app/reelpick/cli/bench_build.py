"""The benchmark of a build at scale."""

from pathlib import Path
from typing import Annotated

import typer

from reelpick.cli.terminal import shown_progress

commands = typer.Typer()


@commands.command()
def scale(
    out: Annotated[Path, typer.Option(help="The folder for the JSON and the plot.")] = Path("bench-results"),
    size: Annotated[float, typer.Option(min=0.005, max=3, help="The larger set, as a share of ml-32m.")] = 1,
    sessions: Annotated[int, typer.Option(min=1, help="Sessions played in each mode.")] = 40,
) -> None:
    """Build generated ratings of ml-32m's size, and of a tenth of it; time the builds and the picks."""
    from reelpick.experiments import scale
    from reelpick.experiments.report import Report

    report = Report("scale", out)
    with shown_progress() as progress:
        runs = [scale.measure(share, sessions, progress) for share in (size / 10, size)]
    scale.publish(runs, report)

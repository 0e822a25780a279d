"""`reelpick bench paper`, `touch` and `speed`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reelpick.cli.terminal import shown_progress
from reelpick.progress import Progress

if TYPE_CHECKING:
    from reelpick.catalogue.movies import Dataset

commands = typer.Typer()

Out = Annotated[Path, typer.Option(help="The folder for the JSON and the plots.")]
Data = Annotated[Path | None, typer.Option(help="A folder or zip of MovieLens 100k. Fetched when not given.")]
Workers = Annotated[int | None, typer.Option(min=1, help="Processes to use. One per core when not given.")]


@commands.command()
def paper(
    data: Data = None,
    out: Out = Path("bench-results"),
    seeds: Annotated[int, typer.Option(min=1, help="Each draws new clusters and pairs.")] = 5,
    pairs: Annotated[int, typer.Option(min=1, max=20_000, help="Random pairs to choose from.")] = 300,
    scaled: Annotated[
        bool, typer.Option("--scaled", help="Scale the factors by the singular values.")
    ] = False,
    workers: Workers = None,
) -> None:
    """Reproduce the paper's MovieLens 100k experiment, with DiRECt and Lookahead beside its methods."""
    from reelpick.experiments.paper import Plan, measure, publish
    from reelpick.experiments.report import Report

    report = Report("paper", out)
    with shown_progress() as progress:
        plan = Plan(seeds=seeds, pairs=pairs, scaled=scaled, workers=workers)
        results = measure(_movielens(data, progress), plan, progress)
    publish(results, report)


@commands.command()
def touch(
    out: Out = Path("bench-results"),
    environments: Annotated[int, typer.Option(min=1, help="Each draws new poses, pushes and moves.")] = 10,
    workers: Workers = None,
) -> None:
    """Reproduce the paper's robot experiment: find a button by touch, then push it."""
    from reelpick.experiments.report import Report
    from reelpick.experiments.touch import Plan, measure, publish

    report = Report("touch", out)
    plan = Plan(environments=environments, workers=workers)
    with shown_progress() as progress:
        trials = measure(plan, progress)
    publish(plan, trials, report)


@commands.command()
def speed(data: Data = None, out: Out = Path("bench-results")) -> None:
    """Time one scan of 2,000 pairs beside the paper's Algorithm 1, and at ten times the size."""
    from reelpick.experiments.report import Report
    from reelpick.experiments.speed import Plan, measure, publish

    report = Report("speed", out)
    with shown_progress() as progress:
        results = measure(_movielens(data, progress), Plan(), progress)
    publish(results, report)


def _movielens(data: Path | None, progress: Progress) -> "Dataset":
    from reelpick.catalogue.remote.grouplens import fetch_edition
    from reelpick.catalogue.sources import read_source
    from reelpick.settings import load_settings

    if data is None:
        settings = load_settings()
        data = fetch_edition("ml-100k", settings.cache_dir, progress, base_url=settings.movielens_url)
    # The paper's 1,682 targets include the 18 titles that the data lists twice.
    return read_source(data, progress, merge_twins=False).dataset

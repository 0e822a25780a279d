"""`reelpick bench visitors` and `reelpick bench raters`."""

from pathlib import Path
from typing import Annotated

import typer

from reelpick.assets import BUNDLED_RATINGS
from reelpick.cli.terminal import shown_progress

commands = typer.Typer()

Out = Annotated[Path, typer.Option(help="The folder for JSON and plots.")]
Data = Annotated[Path | None, typer.Option(help="A folder or zip of ratings, instead of the bundled ones.")]
Seed = Annotated[int, typer.Option(min=0, help="Decides the visitors, the folds and the sessions' seeds.")]


@commands.command()
def visitors(
    out: Out = Path("bench-results"),
    data: Data = None,
    visitors: Annotated[int, typer.Option(min=2, max=100_000, help="Visitors per row of the tables.")] = 400,
    seed: Seed = 0,
) -> None:
    """Play simulated visitors through the product's selection and ranking."""
    from reelpick.catalogue import BuildOptions, build_catalogue
    from reelpick.catalogue.sources import read_source
    from reelpick.experiments.report import Report
    from reelpick.experiments.visitors.studies import Studies
    from reelpick.experiments.visitors.tables import report_visitors, run_studies

    report = Report("visitors", out)
    with shown_progress() as progress:
        dataset, options = read_source(data or BUNDLED_RATINGS).dataset, BuildOptions()
        catalogue = build_catalogue(dataset, options, progress)
        results = run_studies(Studies(dataset, options, catalogue, visitors, seed, progress))
    report_visitors(results, report)


@commands.command()
def raters(
    out: Out = Path("bench-results"),
    data: Data = None,
    folds: Annotated[
        int, typer.Option(min=2, max=20, help="Each fold's raters are held out of one build.")
    ] = 5,
    seed: Seed = 0,
) -> None:
    """Score the recommendations against the ratings of held-out raters."""
    from reelpick.catalogue import BuildOptions
    from reelpick.catalogue.sources import read_source
    from reelpick.experiments.raters import report_raters, sittings_of
    from reelpick.experiments.report import Report

    report = Report("raters", out)
    with shown_progress() as progress:
        dataset = read_source(data or BUNDLED_RATINGS).dataset
        sittings = sittings_of(dataset, BuildOptions(), folds, seed, progress)
    report_raters(sittings, report)

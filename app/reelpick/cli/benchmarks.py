"""The commands of `reelpick bench`."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reelpick.cli.terminal import shown_progress
from reelpick.progress import Progress
from reelpick.settings import load_settings

if TYPE_CHECKING:
    from reelpick.catalogue.movies import Dataset
    from reelpick.experiments.report import Report

commands = typer.Typer(help="Run a benchmark: print a table, write JSON and plots.", no_args_is_help=True)

_RESULTS = Path("bench-results")
Out = Annotated[Path, typer.Option(help="The folder for the JSON and the plots.")]
Ml100k = Annotated[Path | None, typer.Option(help="A folder or zip of MovieLens 100k. Fetched if not given.")]
Ratings = Annotated[Path | None, typer.Option(help="A folder or zip of ratings, instead of the bundled.")]
Seed = Annotated[int, typer.Option(min=0, help="Decides the visitors, the folds and the sessions' seeds.")]
Workers = Annotated[int | None, typer.Option(min=1, help="Processes to use. One per core when not given.")]


class Part(StrEnum):
    cpu = "cpu"
    paced = "paced"
    flat_out = "flat_out"
    stored = "stored"


@contextmanager
def _benchmark(name: str, out: Path) -> Iterator[tuple["Report", Progress]]:
    from reelpick.experiments.report import Report

    report = Report(name, out)
    # Inside its own block a console holds its output back, so the tables follow the progress bars.
    with report.console, shown_progress() as progress:
        yield report, progress


@commands.command()
def paper(
    data: Ml100k = None,
    out: Out = _RESULTS,
    seeds: Annotated[int, typer.Option(min=1, help="Each draws new clusters and pairs.")] = 5,
    pairs: Annotated[int, typer.Option(min=1, max=20_000, help="Random pairs to choose from.")] = 300,
    scaled: Annotated[
        bool, typer.Option("--scaled", help="Scale the factors by the singular values.")
    ] = False,
    workers: Workers = None,
) -> None:
    """Reproduce the paper's MovieLens 100k experiment, with DiRECt and Lookahead beside its methods."""
    from reelpick.experiments.paper import Plan, measure, publish

    plan = Plan(seeds=seeds, pairs=pairs, scaled=scaled, workers=workers)
    with _benchmark("paper", out) as (report, progress):
        publish(measure(_movielens(data, progress), plan, progress), report)


@commands.command()
def touch(
    out: Out = _RESULTS,
    environments: Annotated[int, typer.Option(min=1, help="Each draws new poses, pushes and moves.")] = 10,
    workers: Workers = None,
) -> None:
    """Reproduce the paper's robot experiment: find a button by touch, then push it."""
    from reelpick.experiments.touch import Plan, measure, publish

    plan = Plan(environments=environments, workers=workers)
    with _benchmark("touch", out) as (report, progress):
        publish(plan, measure(plan, progress), report)


@commands.command()
def speed(data: Ml100k = None, out: Out = _RESULTS) -> None:
    """Time one scan of 2,000 pairs beside the paper's Algorithm 1, and at ten times the size."""
    from reelpick.experiments.speed import Plan, measure, publish

    with _benchmark("speed", out) as (report, progress):
        publish(measure(_movielens(data, progress), Plan(), progress), report)


@commands.command()
def moods(
    data: Annotated[Path, typer.Option(metavar="FILE", help="soft-attributes.csv, from Google Research.")],
    out: Out = _RESULTS,
    per_mood: Annotated[int, typer.Option(min=1, max=1000, help="Visitors in each of the 24 moods.")] = 16,
    seed: Seed = 0,
) -> None:
    """Play visitors whose moods come from people's judgements, on the bundled catalogue."""
    from reelpick.experiments.moods import run_moods

    with _benchmark("moods", out) as (report, progress):
        run_moods(data, per_mood, seed, report, progress)


@commands.command()
def subjects(
    tags: Annotated[Path, typer.Option(metavar="FILE", help="A CSV of movieId, tag and source.")],
    subjects: Annotated[Path, typer.Option(metavar="FILE", help="JSON: each subject's pattern of tags.")],
    out: Out = _RESULTS,
    per_subject: Annotated[int, typer.Option(min=1, max=1000, help="Visitors of each kind.")] = 16,
    seed: Seed = 0,
) -> None:
    """Play visitors who want one subject, and go by people's tags, on the bundled catalogue."""
    from reelpick.catalogue.building.bundled import bundled_catalogue
    from reelpick.experiments.subjects import read_tastes, report_subjects, subject_rows

    with _benchmark("subjects", out) as (report, progress):
        catalogue = bundled_catalogue(progress)
        tastes = read_tastes(tags, subjects, catalogue)
        report_subjects(list(subject_rows(catalogue, tastes, per_subject, seed, progress)), report)


@commands.command()
def requests(
    data: Annotated[Path, typer.Option(metavar="FILE", help="JSON Lines of text, mentioned and suggested.")],
    out: Out = _RESULTS,
    seed: Seed = 0,
) -> None:
    """Answer real requests from their text alone, and compare with what people suggested."""
    from reelpick.catalogue.building.bundled import bundled_catalogue
    from reelpick.experiments.requests import run_requests

    with _benchmark("requests", out) as (report, progress):
        run_requests(bundled_catalogue(progress), data, seed, report)


@commands.command()
def visitors(
    out: Out = _RESULTS,
    data: Ratings = None,
    visitors: Annotated[int, typer.Option(min=2, max=100_000, help="Visitors per row of the tables.")] = 400,
    seed: Seed = 0,
) -> None:
    """Play simulated visitors who have one movie or one genre in mind."""
    from reelpick.experiments.visitors.studies import run_visitors

    with _benchmark("visitors", out) as (report, progress):
        run_visitors(_ratings(data), visitors, seed, report, progress)


@commands.command()
def raters(
    out: Out = _RESULTS,
    data: Ratings = None,
    folds: Annotated[
        int, typer.Option(min=2, max=20, help="Each fold's raters are held out of one build.")
    ] = 5,
    strangers: Annotated[
        Path | None,
        typer.Option(help="Instead of folds: another edition, whose new raters meet the bundled catalogue."),
    ] = None,
    seed: Seed = 0,
) -> None:
    """Score the recommendations against the ratings of held-out raters."""
    from reelpick.catalogue import BuildOptions
    from reelpick.experiments.raters import folded_panels, run_raters, strangers_panel

    with _benchmark("raters", out) as (report, progress):
        if strangers:
            panels = [strangers_panel(_ratings(strangers))]
        else:
            panels = list(folded_panels(_ratings(data), BuildOptions(), folds, seed))
        run_raters(panels, seed, report, progress)


@commands.command()
def scale(
    out: Out = _RESULTS,
    size: Annotated[float, typer.Option(min=0.005, max=3, help="The larger set, as a share of ml-32m.")] = 1,
    sessions: Annotated[int, typer.Option(min=1, help="Sessions played in each mode.")] = 40,
) -> None:
    """Build generated ratings of ml-32m's size, and of a tenth of it; time the builds and the picks."""
    from reelpick.experiments.scale import measure, publish

    with _benchmark("scale", out) as (report, progress):
        publish([measure(share, sessions, progress) for share in (size / 10, size)], report)


@commands.command()
def load(
    out: Out = _RESULTS,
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

    chosen = {*(only or (Part.cpu, Part.paced, Part.flat_out))}
    if stored_answers is None:
        stored_answers = Plan.stored_answers
    else:
        chosen.add(Part.stored)
    plan = Plan(seconds, visitors, workers, stored_answers, tuple(part for part in Part if part in chosen))
    with _benchmark("soak" if soak else "load", out) as (report, progress):
        if soak:
            run_soak(bundled_catalogue(progress), soak, report, progress)
        else:
            run_load(bundled_catalogue(progress), plan, report, progress)


def _movielens(data: Path | None, progress: Progress) -> "Dataset":
    from reelpick.catalogue.remote.grouplens import fetch_edition
    from reelpick.catalogue.sources import read_source

    if data is None:
        settings = load_settings()
        data = fetch_edition("ml-100k", settings.cache_dir, progress, base_url=settings.movielens_url)
    # The paper's 1,682 targets include the 18 titles that the data lists twice.
    return read_source(data, progress, merge_twins=False).dataset


def _ratings(data: Path | None) -> "Dataset":
    from reelpick.catalogue.building.bundled import bundled_dataset
    from reelpick.catalogue.sources import read_source

    return read_source(data).dataset if data else bundled_dataset()

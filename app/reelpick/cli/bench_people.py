"""`reelpick bench moods`, `subjects`, `requests`, `visitors` and `raters`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from reelpick.cli.terminal import shown_progress

commands = typer.Typer()

Out = Annotated[Path, typer.Option(help="The folder for JSON and plots.")]
Data = Annotated[Path | None, typer.Option(help="A folder or zip of ratings, instead of the bundled ones.")]
Seed = Annotated[int, typer.Option(min=0, help="Decides the visitors, the folds and the sessions' seeds.")]


@commands.command()
def moods(
    data: Annotated[Path, typer.Option(metavar="FILE", help="soft-attributes.csv, from Google Research.")],
    out: Out = Path("bench-results"),
    per_mood: Annotated[int, typer.Option(min=1, max=1000, help="Visitors in each of the 24 moods.")] = 16,
    seed: Seed = 0,
) -> None:
    """Play visitors whose moods come from people's judgements, on the bundled catalogue."""
    from reelpick.catalogue.building.bundled import bundled_catalogue, ratings_only_catalogue
    from reelpick.experiments.moods import RATINGS_ONLY, MoodStudy, report_moods
    from reelpick.experiments.moods.couples import couples_of
    from reelpick.experiments.moods.judgements import read_judgements
    from reelpick.experiments.moods.variety import variety_of
    from reelpick.experiments.report import Report

    report = Report("moods", out)
    with shown_progress() as progress:
        catalogue = bundled_catalogue(progress)
        study = MoodStudy(catalogue, read_judgements(data, catalogue), per_mood, seed, progress)
        rows = list(study.rows())
        papers = ratings_only_catalogue(progress)
        on_ratings = MoodStudy(papers, read_judgements(data, papers), per_mood, seed, progress)
        rows += [replace(row, pairs_by=RATINGS_ONLY) for row in on_ratings.rows_by("HEC")]
        couples = couples_of(catalogue, study.outcomes("HEC", "exact", True), seed)
        variety = variety_of(catalogue, visits := 25 * per_mood, seed)
    results = report_moods(rows, report)
    report.table(f"Variety over {visits} visits with random picks", ("measure", "result"), variety.items())
    title = "Two declining visitors in different moods: the less happy one's percentile"
    report.table(title, ("when", "percentile"), [(name, each.rough) for name, each in couples.items()])
    report.save(
        {"rows": results, "couples": {name: vars(each) for name, each in couples.items()}, "variety": variety}
    )


@commands.command()
def subjects(
    tags: Annotated[Path, typer.Option(metavar="FILE", help="A CSV of movieId, tag and source.")],
    subjects: Annotated[Path, typer.Option(metavar="FILE", help="JSON: each subject's pattern of tags.")],
    out: Out = Path("bench-results"),
    per_subject: Annotated[int, typer.Option(min=1, max=1000, help="Visitors of each kind.")] = 16,
    seed: Seed = 0,
) -> None:
    """Play visitors who want one subject, and go by people's tags, on the bundled catalogue."""
    from reelpick.catalogue.building.bundled import bundled_catalogue
    from reelpick.experiments.report import Report
    from reelpick.experiments.subjects import read_tastes, report_subjects, subject_rows

    report = Report("subjects", out)
    with shown_progress() as progress:
        catalogue = bundled_catalogue(progress)
        rows = list(
            subject_rows(catalogue, read_tastes(tags, subjects, catalogue), per_subject, seed, progress)
        )
    report_subjects(rows, report)


@commands.command()
def requests(
    data: Annotated[Path, typer.Option(metavar="FILE", help="JSON Lines of text, mentioned and suggested.")],
    out: Out = Path("bench-results"),
    seed: Seed = 0,
) -> None:
    """Answer real requests from their text alone, and compare with what people suggested."""
    from reelpick.catalogue.building.bundled import bundled_catalogue
    from reelpick.experiments.report import Report
    from reelpick.experiments.requests import precisions, read_requests, reading_seconds, report_requests
    from reelpick.interview import Interviewer

    report = Report("requests", out)
    with shown_progress() as progress:
        catalogue = bundled_catalogue(progress)
    asked = read_requests(data, catalogue)
    report_requests(
        precisions(Interviewer(catalogue), asked, seed), reading_seconds(catalogue, asked), report
    )


@commands.command()
def visitors(
    out: Out = Path("bench-results"),
    data: Data = None,
    visitors: Annotated[int, typer.Option(min=2, max=100_000, help="Visitors per row of the tables.")] = 400,
    seed: Seed = 0,
) -> None:
    """Play simulated visitors who have one movie or one genre in mind."""
    from reelpick.catalogue import build_catalogue
    from reelpick.catalogue.building.bundled import bundled_dataset
    from reelpick.catalogue.sources import read_source
    from reelpick.experiments.report import Report
    from reelpick.experiments.visitors.studies import Studies, report_visitors

    report = Report("visitors", out)
    with shown_progress() as progress:
        dataset = read_source(data).dataset if data else bundled_dataset()
        studies = Studies(build_catalogue(dataset, progress=progress), visitors, seed, progress)
        noisy, one_genre = list(studies.noisy()), list(studies.one_genre())
    report_visitors(noisy, one_genre, report)


@commands.command()
def raters(
    out: Out = Path("bench-results"),
    data: Data = None,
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
    from reelpick.catalogue.building.bundled import bundled_dataset
    from reelpick.catalogue.sources import read_source
    from reelpick.experiments.histories import history_effect
    from reelpick.experiments.raters import folded_panels, report_raters, sittings_of, strangers_panel
    from reelpick.experiments.report import Report

    report = Report("raters", out)
    with shown_progress() as progress:
        if strangers:
            panels = [strangers_panel(read_source(strangers).dataset)]
        else:
            dataset = read_source(data).dataset if data else bundled_dataset()
            panels = list(folded_panels(dataset, BuildOptions(), folds, seed))
        sittings = [sitting for panel in panels for sitting in sittings_of(panel, seed, progress)]
        effect = history_effect(panels, seed, progress)
    results = report_raters(sittings, report)
    rows = [(name, f"{each.mean:.2f} ± {each.error:.2f}") for name, each in effect.items()]
    report.table("With half of their ratings as a history", ("measure", "result"), rows)
    report.save({**results, "history": {name: vars(each) for name, each in effect.items()}})

"""Runs the studies and reports them: a table each, the targets, and a plot."""

from collections.abc import Sequence
from dataclasses import asdict

import numpy as np

from reelpick.experiments.report import Report
from reelpick.experiments.visitors.scores import Estimate, Target, report_targets
from reelpick.experiments.visitors.studies import HEC, Row, Studies

GENRE_MOVIES = 100

Results = dict[str, list[Row]]


def run_studies(studies: Studies) -> Results:
    return {
        "noisy": list(studies.noisy()),
        "half_unseen": list(studies.half_unseen()),
        "independent": list(studies.independent()),
        "one_genre": list(studies.one_genre(GENRE_MOVIES)),
    }


def report_visitors(results: Results, report: Report) -> None:
    _table("Simulated visitors who slip", results["noisy"], report)
    _table("Simulated visitors who have seen half of the movies", results["half_unseen"], report)
    _table("Simulated visitors with their own sense of similarity", results["independent"], report)
    report.table(
        "Simulated visitors who want one genre: the share of the top five that carry it",
        ("when torn", "pairs by", "visitors", "pairs", "mean of the genres", "worst genre"),
        [
            (
                row.visitor,
                row.pairs_by,
                row.visitors,
                row.measures["pairs"].number,
                mean.percent,
                f"{worst.percent} ({genre})",
            )
            for row in results["one_genre"]
            for mean, genre, worst in [_across_genres(row)]
        ],
    )
    targets = report_targets(_targets(results), report)
    report.save(
        {**{name: [asdict(row) for row in rows] for name, rows in results.items()}, "targets": targets}
    )
    _plot(results["noisy"], report)


def _table(title: str, rows: Sequence[Row], report: Report) -> None:
    def cells(row: Row) -> list[object]:
        figures = [value.number if name == "pairs" else value.percent for name, value in row.measures.items()]
        return [row.visitor, row.mode, row.pairs_by, row.visitors, *figures]

    report.table(title, ("visitor", "mode", "pairs by", "visitors", *rows[0].measures), map(cells, rows))


def _across_genres(row: Row) -> tuple[Estimate, str, Estimate]:
    """The mean over the genres, the worst genre and its share."""
    shares = {genre: share for genre, share in row.measures.items() if genre != "pairs"}
    error = np.linalg.norm([share.error for share in shares.values()]) / len(shares)
    worst = min(shares, key=lambda genre: shares[genre].mean)
    return (
        Estimate(float(np.mean([share.mean for share in shares.values()])), float(error)),
        worst,
        shares[worst],
    )


def _targets(results: Results) -> list[Target]:
    def hec(study: str) -> list[Row]:
        return [row for row in results[study] if row.pairs_by == HEC]

    noisy = {(row.mode, row.visitor): row.measures for row in hec("noisy")}
    flipped, logistic = noisy["forgiving", "10% flipped"], noisy["forgiving", "logistic"]
    gap = Estimate(
        100 * abs(logistic["stated confidence"].mean - logistic["right region"].mean),
        100 * logistic["right region"].error,
    )
    targets = [
        Target.at_most("exact, never wrong: picks", 7, noisy["exact", "never wrong"]["pairs"]),
        Target.at_least("forgiving, 10% flipped: right region", 0.9, flipped["right region"]),
        Target.at_most("forgiving, 10% flipped: picks", 9, flipped["pairs"]),
        Target.at_most("forgiving, logistic: points between stated and observed", 5, gap),
    ]
    for row in hec("independent"):
        name = f"own similarity, {row.mode}, {row.visitor}: percentile"
        targets.append(Target.at_least(name, 0.85, row.measures["percentile"]))
    for row in hec("one_genre"):
        mean, _, worst = _across_genres(row)
        targets.append(Target.at_least(f"one genre, {row.visitor} when torn: mean", 0.85, mean))
        targets.append(Target.at_least(f"one genre, {row.visitor} when torn: worst", 0.6, worst))
    return targets


def _plot(rows: Sequence[Row], report: Report) -> None:
    visitors = list(dict.fromkeys(row.visitor for row in rows))
    colours = {name: f"C{n}" for n, name in enumerate(dict.fromkeys(row.pairs_by for row in rows))}
    with report.figure("noise", (9, 3.6)) as figure:
        panels = dict(zip(visitors, figure.subplots(1, len(visitors), sharex=True, sharey=True), strict=True))
        for row in rows:
            pairs, right = row.measures["pairs"], row.measures["right region"]
            panels[row.visitor].errorbar(
                pairs.mean,
                100 * right.mean,
                100 * right.error,
                color=colours[row.pairs_by],
                marker="o" if row.mode == "exact" else "^",
                label=f"{row.pairs_by}, {row.mode}",
            )
        for visitor, axes in panels.items():
            axes.set(title=f"simulated visitor: {visitor}", xlabel="picks")
        panels[visitors[0]].set_ylabel("right region (%)")
        panels[visitors[0]].legend(fontsize="small", loc="lower right")

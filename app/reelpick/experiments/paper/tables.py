"""The tables of `reelpick bench paper`."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import fmean, stdev

from reelpick.experiments.paper.measures import BOUND, SMALL_PROBLEM, Timing, Trial
from reelpick.experiments.paper.recipe import Setting
from reelpick.experiments.policies import POLICIES
from reelpick.experiments.report import Report

Trials = Mapping[Setting, Sequence[Trial]]

# The figures that the paper's text gives.
PUBLISHED_QUERIES = {
    Setting(8, 2): {"HEC": 6.7, "EC2-HEC": 8.0, "GBS-HEC": 8.5, "VoI": 10.3},
    Setting(12, 4): {"HEC": 5.3, "EC2-HEC": 6.4, "GBS-HEC": 7.4, "VoI": 8.8},
}
PUBLISHED_ORDER = ("HEC", "EC2-HEC", "GBS-HEC", "VoI")
PUBLISHED_RUNNING_TIME = {
    Setting(12, 1): "26 ms",
    Setting(12, 2): "71 ms",
    Setting(12, 3): "2.5 s",
    Setting(12, 4): "< 2 min",
}


def mean_and_spread(trials: Sequence[Trial], name: str) -> tuple[float, float]:
    queries = [trial.queries[name] for trial in trials]
    return fmean(queries), stdev(queries) if len(queries) > 1 else 0.0


def lookahead_savings(trials: Trials) -> dict[Setting, float]:
    """The share of HEC's queries that Lookahead saves, in each setting that needs any."""
    means = {
        s: [mean_and_spread(runs, name)[0] for name in ("HEC", "Lookahead")] for s, runs in trials.items()
    }
    return {setting: 1 - ahead / greedy for setting, (greedy, ahead) in means.items() if greedy}


def queries(report: Report, title: str, columns: Mapping[str, Sequence[Trial]]) -> None:
    rows = [
        [name, *("{:.2f} ± {:.2f}".format(*mean_and_spread(runs, name)) for runs in columns.values())]
        for name in (BOUND, *POLICIES)
    ]
    undecided = [f"{fmean(trial.undecided for trial in runs):.1f}" for runs in columns.values()]
    report.table(title, ["", *columns], [*rows, ["Undecidable targets", *undecided]])


def beside_the_paper(report: Report, trials: Trials) -> None:
    rows = []
    for setting, printed in PUBLISHED_QUERIES.items():
        if setting in trials:
            measured = {name: mean_and_spread(trials[setting], name)[0] for name in PUBLISHED_ORDER}
            for source, means in (("paper", printed), ("here", measured)):
                cells = [f"{mean:.1f} ({mean / (means['HEC'] or 1):.2f}×)" for mean in means.values()]
                rows.append([setting, source, *cells])
    report.table("Queries beside the paper's, and as a multiple of HEC's", ["", "", *PUBLISHED_ORDER], rows)


def order(report: Report, trials: Trials) -> None:
    savings = lookahead_savings(trials)
    rows: list[list[object]] = []
    for setting, saving in savings.items():
        means = {name: round(mean_and_spread(trials[setting], name)[0], 2) for name in PUBLISHED_ORDER}
        ranked = sorted(means, key=means.__getitem__)
        text = ranked[0]
        for better, worse in pairwise(ranked):
            text += f" {'=' if means[better] == means[worse] else '<'} {worse}"
        rows.append([setting, text, "yes" if tuple(ranked) == PUBLISHED_ORDER else "no", f"{saving:.1%}"])
    if savings:
        rows.append(["Mean", "", "", f"{fmean(savings.values()):.1%}"])
    report.table(
        "Order of the methods", ["", "Fewest queries first", "The paper's order", "Lookahead saves"], rows
    )


def running_time(report: Report, timings: Mapping[Setting, Timing]) -> None:
    times = timings.values()
    report.table(
        "Running time of HEC, one thread",
        ["", *map(str, timings)],
        [
            ["Paper", *(PUBLISHED_RUNNING_TIME.get(setting, "") for setting in timings)],
            ["Set-up", *(f"{timing.setup * 1e3:.1f} ms" for timing in times)],
            ["First choice", *(f"{timing.first_choice * 1e3:.1f} ms" for timing in times)],
            ["Whole search", *(f"{timing.search * 1e3:.1f} ms" for timing in times)],
            ["Whole search, lazy", *(f"{timing.lazy_search * 1e3:.1f} ms" for timing in times)],
            ["Lazy: gains worked out", *(f"{timing.lazy_share:.0%}" for timing in times)],
            ["Lazy: extra queries", *(f"{timing.lazy_extra_queries:z.3f}" for timing in times)],
        ],
    )


def optimum(report: Report, ratios: Sequence[Mapping[str, float]]) -> None:
    by_name = {name: [problem[name] for problem in ratios] for name in ratios[0]}
    report.table(
        f"Expected cost over the optimum, {len(ratios)} generated problems of {SMALL_PROBLEM}",
        ["", "Mean", "Worst"],
        [[name, f"{fmean(values):.3f}", f"{max(values):.3f}"] for name, values in by_name.items()],
    )

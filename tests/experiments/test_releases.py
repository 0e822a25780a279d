"""What programs that were written against a release may rely on: JSON keys and importable names."""

from importlib import import_module

import numpy as np
import pytest

from reelpick.experiments.raters import Panel, history_effect
from reelpick.progress import silent

ESTIMATE = ["mean", "error"]
MACHINE = ["system", "cores", "python", "numpy"]
POLICIES = ["Lookahead", "HEC", "DiRECt", "EC2-HEC", "GBS-HEC", "VoI", "EC2", "GBS", "Random"]
VISITORS_ROW = ["visitor", "mode", "pairs_by", "visitors", "measures"]
LATENCY = ["requests", "median ms", "p99 ms", "errors", "% CPU stolen"]

# For each file, the keys of the objects at each path. A star stands for every item of a list or an object.
RELEASED_KEYS = {
    "paper": {
        "": ["dataset", "targets", "plan", "trials", "lookahead_saves", "seconds", "ratios_to_optimum"],
        "plan": ["seeds", "pairs", "scaled", "region_counts", "cardinalities", "small_problems", "workers"],
        "trials/*/*": ["k", "queries", "undecided"],
        "trials/*/*/queries": [*POLICIES, "Entropy bound"],
        "seconds/*": ["setup", "first_choice", "search", "lazy_search", "lazy_share", "lazy_extra_queries"],
        "ratios_to_optimum/*": [*POLICIES, "Theorem 3's bound"],
    },
    "touch": {
        "": ["plan", "environments", "scores"],
        "plan": ["environments", "truths", "poses", "pushes", "moves", "contact_bins", "workers"],
        "environments/*": ["Pushes", "Most pushes that serve one pose", "k", "Poses that no push serves"],
        "scores": ["0.015", "0.04"],
        "scores/*/*": POLICIES,
        "scores/*/*/*": ["queries", "pressed", "gave_up", "pressed_in_a_hurry"],
    },
    "speed": {
        "": ["plan", "scans", "baselines", "sizes", "skews", "passes"],
        "plan": [
            "pairs",
            "regions",
            "cardinalities",
            "seeds",
            "repeats",
            "skewed_hypotheses",
            "skewed_tests",
        ],
        "scans/*/*": ["k", "subregions", "terms", "setup", "table_pass", "scan", "uneven_scan"],
        "baselines/*": ["shared_sets", "timed_tests", "scan", "difference"],
        "sizes/*/*": ["hypotheses", "tests", "setup", "scan", "peak_bytes"],
        "skews/*": ["prior", "next_test", "gains"],
    },
    "scale": {
        "runs/*": ["data", "build", "picks"],
        "runs/*/data": [
            "ratings",
            "raters",
            "movies",
            "megabytes",
            "top_percent_share",
            "median_per_movie",
            "median_per_rater",
        ],
        "runs/*/build": ["movies", "seconds", "cpu_seconds", "peak_gb"],
        "runs/*/picks": ["exact", "forgiving"],
        "runs/*/picks/*": ["count", "median_ms", "p95_ms"],
    },
    "visitors": {
        "noisy/*": VISITORS_ROW,
        "noisy/*/measures": ["pairs", "right region", "stated confidence"],
        "noisy/*/measures/*": ESTIMATE,
        "half_unseen/*": VISITORS_ROW,
        "half_unseen/*/measures": ["pairs", "right region", "answerable"],
        "independent/*": VISITORS_ROW,
        "independent/*/measures": ["pairs", "right region", "percentile", "among 1,000", "five best known"],
        "one_genre/*": VISITORS_ROW,
        "one_genre/*/measures": ["pairs", "Comedy"],
    },
    "raters": {
        "": ["raters", "answerable", "rankings", "history"],
        "answerable": ESTIMATE,
        "answerable/HEC with costs": ESTIMATE,
        "answerable/plain HEC": ESTIMATE,
        "rankings/*": ["pairs_by", "ranking", "seen", "liked", "coverage", "popularity"],
        "rankings/*/seen": ESTIMATE,
        "rankings/*/liked": ESTIMATE,
    },
    "moods": {
        "rows/*": ["pairs_by", "mode", "visitor", "tuned_on", "held_out", "pairs", "poor"],
        "rows/*/held_out": ESTIMATE,
        "couples": ["one of them chooses alone", "they choose together", "the gain"],
        "couples/*": ESTIMATE,
        "variety": [
            "different opening pairs",
            "different movies on the first shelf",
            "from 2005 on",
            "from the better-liked half of the catalogue",
            "commonest top pick",
            "commonest on the second shelf",
        ],
    },
    "load": {
        "plan": ["seconds", "visitors", "workers", "stored_answers", "parts"],
        "cpu/*": ["database", "route", "picks", "CPU ms", "times bare"],
        "paced/*": ["database", "mode", *LATENCY],
        "flat_out/*": ["database", "route", "requests/s", "% of bare", "errors", "% CPU stolen"],
        "stored/*": ["database", "holds", *LATENCY],
    },
    "soak": {"memory/*": ["sessions", "resident MB", "errors"]},
}

RELEASED_NAMES = {
    "paper": ["Plan", "Results", "measure", "publish"],
    "touch": ["Plan", "Trial", "measure", "publish"],
    "speed": ["TARGET_PASSES", "GROWN_AT_K", "GROWTHS", "Plan", "Results", "measure", "publish"],
    "moods": ["POOR", "BLIND", "Row", "MoodStudy", "report_moods"],
}


def objects_at(path, document):
    found = [document]
    for step in filter(None, path.split("/")):
        if step == "*":
            found = [item for each in found for item in (each.values() if isinstance(each, dict) else each)]
        else:
            found = [each[step] for each in found]
    return found


@pytest.mark.parametrize("name", RELEASED_KEYS)
def test_the_json_has_the_released_keys(name, request):
    saved = request.getfixturevalue(f"{name}_run").saved
    for path, keys in {"machine": MACHINE, **RELEASED_KEYS[name]}.items():
        found = objects_at(path, saved)
        assert found, path
        assert [key for each in found for key in keys if key not in each] == [], path


def test_the_history_of_a_keen_rater_has_the_released_keys(catalogue):
    """The raters of the tiny run have too few ratings to be given a history."""
    stars = np.zeros((1, len(catalogue.movies)), np.float32)
    stars[0, :400] = np.random.default_rng(0).integers(1, 6, 400)
    assert list(history_effect([Panel(catalogue, catalogue.rating_counts, stars)], 0, silent)) == [
        "stars of the top five, without the ratings",
        "stars gained with them",
        "percentile in the mood, without the ratings",
        "percentile gained with them",
        "% of pairs of two watched movies, given 200",
    ]


@pytest.mark.parametrize(("package", "names"), RELEASED_NAMES.items())
def test_the_packages_have_the_released_names(package, names):
    module = import_module(f"reelpick.experiments.{package}")
    assert [name for name in names if not hasattr(module, name)] == []

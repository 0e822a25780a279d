"""Every name that a package exported in a release can still be imported from it. Never take one off."""

from importlib import import_module

import pytest

from reelpick.catalogue.exports import read_export

FIRST_RELEASE = {
    "reelpick.catalogue": """
        BuildError BuildOptions Catalogue CatalogueFormatError Dataset Movie Region build_catalogue
    """,
    "reelpick.catalogue.sources": "Hints Reading SourceError Summary read_source",
    "reelpick.cli": "app bench main",
    "reelpick.engine": """
        EC2 EC2HEC GBS GBSHEC HEC DiRECt Ending ImpossibleEvidenceError LazyHEC Lookahead
        MalformedEvidenceError MalformedProblemError Optimal OverlapTooDeepError Policy Problem
        ProblemTooLargeError Random ReferenceHEC VoI endings expected_cost
    """,
    "reelpick.interview": """
        Answer Belief FilterError Filters Interviewer Mode Pair Reason Recommendation Suggestion Visit
    """,
    "reelpick.sessions": """
        MAX_SEED MAX_YEAR LAST_STEP_TO_KEEP_GOING MAX_SEEN NotFoundError ConflictError NothingToAskError
        InvalidRequestError Standing Session Sessions
    """,
    "reelpick.store": "Database DatabaseError DatabaseUnavailableError open_database",
    "reelpick.web.pages": "error_page router",
}
SECOND_RELEASE = {
    "reelpick.catalogue": """
        BuildError BuildOptions Catalogue CatalogueFormatError Dataset Movie Region build_catalogue
    """,
    "reelpick.catalogue.exports": """
        MAX_MOVIES MAX_UNPACKED_BYTES Entry ExportError ExportTooLargeError read_export
    """,
    "reelpick.catalogue.sources": "Hints Reading SourceError Summary read_source",
    "reelpick.cli": "app bench main",
    "reelpick.engine": """
        EC2 EC2HEC GBS GBSHEC HEC DiRECt Ending Guess ImpossibleEvidenceError InvalidChoiceError LazyHEC
        Lookahead MalformedEvidenceError MalformedProblemError NoisyHEC NoisyProblem Optimal
        OverlapTooDeepError Policy Problem ProblemTooLargeError Random ReferenceHEC RegionGains VoI endings
        expected_cost run
    """,
    "reelpick.interview": """
        Answer Belief FilterError Filters Interviewer Mode Pair Reason Recommendation Suggestion Visit
    """,
    "reelpick.sessions": """
        LAST_STEP_TO_KEEP_GOING MAX_MEMBERS MAX_MINUTES MAX_NAME MAX_SEED MAX_SEEN MAX_YEAR ConflictError
        FilterError Histories HistoryCounts InvalidRequestError NotFoundError NothingToAskError Parties
        Party Session SessionView Sessions Upload
    """,
    "reelpick.store": "Database DatabaseError DatabaseUnavailableError open_database",
    "reelpick.web.pages": "ROUTERS error_page",
}


@pytest.mark.parametrize("package", sorted(FIRST_RELEASE | SECOND_RELEASE))
def test_the_names_of_every_release_can_be_imported(package):
    names = FIRST_RELEASE.get(package, "").split() + SECOND_RELEASE.get(package, "").split()
    module = import_module(package)
    assert [name for name in names if not hasattr(module, name)] == []


def test_read_export_takes_its_released_keywords():
    (entry,) = read_export(name="watched.csv", content=b"Title,Year\nHeat,1995\n")
    assert (entry.movie.title, entry.watched) == ("Heat", True)

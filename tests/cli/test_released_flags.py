import pytest
import typer

from reelpick.cli import app

RELEASED_FLAGS = {
    "": "--version",
    "serve": "--host --port --workers",
    "prune": "--older-than --dry-run",
    "export": "--out",
    "build": "--regions --overlap --min-ratings --json --ratings --movies --ratings-columns --movies-columns"
    " --encoding --scale",
    "fetch": "--regions --overlap --min-ratings --json --accept-unverified",
    "posters": "--limit",
    "catalogues list": "--json",
    "catalogues use": "",
    "bench paper": "--data --out --seeds --pairs --scaled --workers",
    "bench touch": "--out --environments --workers",
    "bench speed": "--data --out",
    "bench moods": "--data --out --per-mood --seed",
    "bench visitors": "--out --data --visitors --seed",
    "bench raters": "--out --data --folds --strangers --seed",
    "bench scale": "--out --size --sessions",
    "bench load": "--out --seconds --visitors --workers --stored-answers --only --soak",
}


@pytest.fixture(scope="module")
def reelpick():
    return typer.main.get_command(app)


@pytest.mark.parametrize(("words", "flags"), RELEASED_FLAGS.items(), ids=RELEASED_FLAGS)
def test_a_released_command_keeps_its_flags(reelpick, words, flags):
    command = reelpick
    for word in words.split():
        command = command.commands[word]
    assert set(flags.split()) <= {flag for parameter in command.params for flag in parameter.opts}

"""Commands that run the service and look after its sessions."""

import json
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from reelpick.cli.terminal import shown_progress
from reelpick.errors import ReelpickError
from reelpick.settings import load_settings, parse_age

commands = typer.Typer()


@commands.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    workers: Annotated[int, typer.Option(min=1, max=64, help="Processes; one per core is enough.")] = 1,
    ratings_only: Annotated[
        bool, typer.Option("--ratings-only", help="Serve the paper's recipe on the bundled ratings.")
    ] = False,
) -> None:
    """Migrate the database, build the bundled catalogue if there is none, and serve."""
    settings = load_settings()  # first, so that a bad setting shows before the slow import
    from reelpick.web import server

    with server.listen(host, port) as listener:
        with shown_progress() as progress:
            server.prepare_database(settings, progress, ratings_only=ratings_only)
        address = f"{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        print(f"Reelpick is at http://{address}{settings.root_path}/ (Ctrl+C stops it)", flush=True)
        server.run(listener, workers)


@commands.command()
def prune(
    older_than: Annotated[str, typer.Option(metavar="AGE", help="Such as 12h, 30d or 8w.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Count, and delete nothing.")] = False,
) -> None:
    """Delete sessions unchanged for that long, and whatever else is that old and unused."""
    from reelpick.store import open_database, pruning

    try:
        age = parse_age(older_than)
    except ValueError as error:
        raise ReelpickError(f"--older-than: {error}") from None
    with open_database(load_settings().database_url, create=False) as database:
        count = pruning.prunable(database, age) if dry_run else pruning.prune(database, age)
    verb = "Would delete" if dry_run else "Deleted"
    print(f"{verb} {count.sessions:,} session(s) and {count.catalogues:,} catalogue(s).")
    if count.parties or count.histories:
        print(f"{verb} {count.parties:,} party(ies) and {count.histories:,} history(ies).")


@commands.command()
def export(
    out: Annotated[Path | None, typer.Option(help="A new file to write instead of standard output.")] = None,
) -> None:
    """Write every session's evidence as JSON Lines, one session a line."""
    from reelpick.store import open_database
    from reelpick.store.export import exported_sessions

    with open_database(load_settings().database_url, create=False) as database:
        lines = (json.dumps(session) + "\n" for session in exported_sessions(database))
        if out is None:
            sys.stdout.writelines(lines)
        else:
            try:
                _write_whole(out, lines)
            except OSError as error:
                raise ReelpickError(f"cannot write {out}: {error.strerror}") from None


def _write_whole(path: Path, lines: Iterable[str]) -> None:
    """Makes a new file, and removes it if it is cut short: a part would pass for the whole."""
    # Private, because the ids in it open the sessions.
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    try:
        with os.fdopen(descriptor, "w", encoding="utf-8", newline="") as file:
            file.writelines(lines)
    except BaseException:
        path.unlink()
        raise

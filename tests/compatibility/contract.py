"""Compares OpenAPI documents. `python -m tests.compatibility.contract` adds what is new to the snapshot."""

import json
import sys
import tempfile
from pathlib import Path

from reelpick.settings import Settings
from reelpick.web.app import create_app

SNAPSHOT = Path(__file__).with_name("openapi.json")
PROSE = {"description", "summary", "title", "examples", "tags"}


def current_document():
    with tempfile.TemporaryDirectory() as folder:
        document = create_app(Settings(database_url=f"sqlite:///{folder}/unused")).openapi()
    return json.loads(json.dumps(document))


def facts(document):
    """Everything that a client can rely on, each as the path to a value, with references followed."""

    def walk(node, path):
        if isinstance(node, dict):
            for key, value in node.items():
                if key == "$ref":
                    yield from walk(document["components"]["schemas"][value.rpartition("/")[2]], path)
                elif key == "parameters":
                    yield from walk({f"{each['in']} {each['name']}": each for each in value}, (*path, key))
                elif key not in PROSE or path[-1] == "properties":
                    yield from walk(value, (*path, key))
        elif isinstance(node, list):
            for item in node:
                yield from walk(item, path)
        else:
            yield (*path, json.dumps(node))

    return set(walk(document["paths"], ("",)))


def breaks(released, current):
    """What was taken away or changed, and what a request must newly obey."""
    before, after = facts(released), facts(current)
    places = {fact[:length] for fact in before for length in range(len(fact))}

    def is_new_demand(fact):
        if fact[:3] not in places or fact[3] == "responses":
            return False
        if fact[3] == "parameters" and fact[5:] == ("required", "true"):
            return True
        return fact[:-2] in places and fact[-2] != "enum"

    return sorted((before - after) | set(filter(is_new_demand, after - before)))


if __name__ == "__main__":
    document = current_document()
    if SNAPSHOT.exists() and (found := breaks(json.loads(SNAPSHOT.read_text()), document)):
        sys.exit("These changes would break clients:\n" + "\n".join(" ".join(fact) for fact in found))
    SNAPSHOT.write_text(json.dumps(document, indent=1) + "\n")

"""Sessions as plain documents. docs/deployment.md describes the fields, which clients rely on."""

import hashlib
from collections.abc import Iterator
from datetime import UTC

from reelpick.interview.visit import Recommendation
from reelpick.store import documents, sessions
from reelpick.store.database import Database


def exported_sessions(database: Database) -> Iterator[documents.Document]:
    with database.reading() as connection:
        for record, times in sessions.every(connection):
            visit, offer = documents.visit_document(record.visit), record.offer
            yield {
                "id": record.id,
                "catalogue": record.catalogue_id,
                "created_at": times.created_at.replace(tzinfo=UTC).isoformat(),
                "updated_at": times.updated_at.replace(tzinfo=UTC).isoformat(),
                **visit,
                "answers": [{"step": step, **answer} for step, answer in enumerate(visit["answers"])],
                "rewatch": record.visit.rewatch,
                "party": record.member and {"id": record.member.party_id, "name": record.member.name},
                # A digest, since the id itself would open the visitor's history.
                "visitor": record.owner and hashlib.sha256(record.owner.encode()).hexdigest()[:16],
                "guest": record.guest,
                "pair": offer.pair,
                "recommendation": offer.recommendation and _summary(offer.recommendation),
            }


def _summary(recommendation: Recommendation) -> documents.Document:
    return {
        "reason": recommendation.reason,
        "region": recommendation.region,
        "mood": recommendation.mood,
        "movies": [each.movie for each in recommendation.movies],
        "also_loved": [each.movie for each in recommendation.also_loved],
    }

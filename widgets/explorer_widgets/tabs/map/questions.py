"""What the Map's card asks about."""

import numpy as np

from explorer.errors import plural
from explorer.local.community import Community
from explorer.project.members import confidence_of
from explorer.project.state import ListState
from explorer_widgets.parts.card import AHEAD, Card, described, some_names
from explorer_widgets.session import Session
from explorer_widgets.tabs.map.quality import Quality


def ask(card: Card, session: Session, found: Community | None, quality: Quality) -> None:
    """About the selected account, if there is just one; and then those of a spot check, or those that teach most."""
    state, nodes, selection = session.state, session.nodes, session.selection  # answers may have come since the map
    if found is None:
        card.show("Once there is a map, your yes and no improve it.")
        return
    left, drawn = quality.to_ask(state)
    answered = state.ids(np.concatenate([state.query_seeds, state.noes, state.skipped, state.excluded]))
    chosen = left[:AHEAD] or found.suggest(AHEAD, skipped=answered)
    rows = nodes.rows([*(selection if len(selection) == 1 else ()), *chosen]).tolist()
    # What the model thinks would sway a spot check.
    people = [
        described(nodes, row, row, [] if left else _facts(found, state, row, session))
        | {"note": state.notes.get(row, "")}
        for row in rows
    ]
    question = f"Spot check, {len(left)} of {drawn} to go: does it belong?" if left else "Does this account belong?"
    card.show(question if rows else "Every account near the seeds has an answer.", people)


def _facts(found: Community, state: ListState, row: int, session: Session) -> list[tuple[str, str]]:
    facts = [("So far", _standing(found, state, row))]
    if found.graph is not None and found.audiences is None:
        friends = found.graph.undirected.of(row)
        members = found.rows[np.isin(found.rows, friends)]
        counts = f"{len(members):,} of its {plural(len(friends), 'link')}"
        facts.append(("In the list", some_names(found.nodes, members, counts, most=3)))
    else:
        facts.append((session.audience_word.capitalize(), f"{found.nodes.popularity[row]:,}"))
    reasons = found.reasons(found.nodes.ids_at([row])[0])
    return facts + [(f"By its {each.column}", each.words) for each in reasons if each.words_for or each.words_against]


def _standing(found: Community, state: ListState, row: int) -> str:
    for rows, words in ((state.seeds, "a seed"), (state.positives, "you said yes"), (state.noes, "you said no")):
        if row in rows:
            return words
    (confidence,) = confidence_of(found, [row])
    where = "in the list" if row in found.rows else "not in the list"
    return where if np.isnan(confidence) or row in state.kept else f"{where}, with confidence {confidence:.2f}"

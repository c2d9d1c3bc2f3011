"""One list of a project."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

from explorer.errors import InputError, check_choice, check_count, check_kind, plural
from explorer.expansion.periods import Periods
from explorer.figures.community_map import CommunityMap
from explorer.figures.export import save
from explorer.figures.options import FigureOptions
from explorer.figures.side_by_side import SideBySide
from explorer.graph.graph import Graph
from explorer.graph.types import Evidence, Id, NodeRef, NodeRefs, PathLike
from explorer.local.community import Community
from explorer.local.methods import evidence_columns, unpack
from explorer.project import members
from explorer.project.maps import list_across_periods, map_of_list
from explorer.project.state import ListState
from explorer.project.tables import answers_table, list_table
from explorer.runtime.files import check_not_an_input
from explorer.sketch.index import Index
from explorer.store.records import ANSWERS, MAP_FIGURE, ListRecord, Member, Work, new_key
from explorer.store.store import Store, live_list

if TYPE_CHECKING:
    import pandas as pd


class AccountList:
    """A named list in a `Project`: your seeds and answers, and the accounts that the model adds to them.

    It always shows what is on disk, and a change is on disk before the call returns. Get one from `Project.add` or
    ``project[name]``.

    Examples
    --------
    >>> import explorer as ex
    >>> officers = ex.Project("club.project", ex.datasets.karate()).add("Officers", seeds=[34])
    >>> officers.answer([33, 30], "yes")
    >>> officers.answer(1, "no")
    >>> 33 in officers.community, 1 in officers.community
    (True, False)
    """

    def __init__(self, store: Store, data: Graph | Index, key: str) -> None:
        self._store, self._data, self._key, self._nodes = store, data, key, unpack(data)[2]
        self._last_state: ListState | None = None
        self._last_ranked: tuple[object, Community] | None = None

    @property
    def name(self) -> str:
        """Its name, which no other list of the project has."""
        return self._record().name

    @property
    def seeds(self) -> list[Id]:
        """The ids that it starts from. Assign ids or names to change them: the answers stay."""
        return self._nodes.ids_at(self._state().seeds)

    @seeds.setter
    def seeds(self, seeds: NodeRefs) -> None:
        rows = self._nodes.rows(seeds, "seed")
        self._change(lambda state: state.with_seeds(rows, self._store.new_step()))

    @property
    def answers(self) -> dict[Id, str]:
        """Your "yes", "no" or "skip", by id. Those about `missing` accounts come back when the accounts do."""
        state = self._state()
        return {node: answer for answer in ANSWERS for node in state.ids(state.rows(state.record.said(answer)))}

    @property
    def excluded(self) -> list[Id]:
        """The ids that are left out, with no effect on the rest. Assign ids or names to change them."""
        return self._nodes.ids_at(self._state().excluded)

    @excluded.setter
    def excluded(self, accounts: NodeRefs) -> None:
        rows = self._nodes.rows(accounts)
        self._change(lambda state: state.with_excluded(rows))

    @property
    def notes(self) -> dict[Id, str]:
        """What `note` has written, by id."""
        notes = self._state().notes
        return dict(zip(self._nodes.ids_at(list(notes)), notes.values(), strict=True))

    @property
    def evidence(self) -> tuple[str, ...]:
        """The columns of the node table that the model uses beside the links. Assign a list to change them."""
        return self._state().evidence

    @evidence.setter
    def evidence(self, columns: Evidence) -> None:
        checked = evidence_columns(self._data, columns, "auto")
        self._change(lambda state: state.record.with_(evidence=checked))

    @property
    def cut(self) -> int | None:
        """How many accounts it has, seeds included, if you have set that. With None, the model decides."""
        return self._record().cut

    @cut.setter
    def cut(self, size: int | None) -> None:
        size = None if size is None else check_count("cut", size)
        self._transact(lambda work: work.with_kept(self._record_to_change(work).with_(cut=size), None))

    @property
    def figure_options(self) -> FigureOptions:
        """How the figure of its map is composed. The Workbench's exports use these. Assign new ones to change them."""
        return FigureOptions(**self._record().figures.get(MAP_FIGURE, {}))

    @figure_options.setter
    def figure_options(self, options: FigureOptions) -> None:
        check_kind("figure_options", options, FigureOptions, "a FigureOptions")
        self._change(lambda state: state.record.with_(figures={**state.record.figures, MAP_FIGURE: options.to_dict()}))

    @property
    def is_kept(self) -> bool:
        """Whether its members are held as they were. See `keep`."""
        return self._record().kept is not None

    @property
    def missing(self) -> list[Id]:
        """The ids that it has seeds, answers, notes or kept members for, and that the data no longer has."""
        return list(self._state().missing)

    @property
    def community(self) -> Community:
        """Its members: the seeds and yeses, and then the model's choice, the likeliest first."""
        return self._community(self._state())

    def answer(self, accounts: NodeRefs, answer: str | None) -> None:
        """Say whether accounts belong. This is one step for `undo`.

        Parameters
        ----------
        accounts
            One id or name, or many. If one is unknown, none is answered.
        answer
            "yes", "no" or "skip". None takes an answer back.

        Examples
        --------
        >>> import explorer as ex
        >>> officers = ex.Project("club.project", ex.datasets.karate()).add("Officers", seeds=[34])
        >>> officers.answer(1, "no")
        >>> officers.answers
        {1: 'no'}
        """
        checked: Any = None if answer is None else check_choice("answer", answer, ANSWERS)
        rows = self._nodes.rows(accounts)
        self._change(lambda state: state.with_answers(rows, checked, self._store.new_step()))

    def paste(self, text: str | Iterable[object]) -> list[str]:
        """Say yes to every account in a pasted text.

        Parameters
        ----------
        text
            Ids or names: a list, or one text with line breaks, commas or semicolons between them.

        Returns
        -------
        list[str]
            Those that matched no account, or more than one.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Project("club.project", ex.datasets.karate()).add("Officers").paste("33, 34, 99")
        ['99']
        """
        rows, unmatched = self._nodes.match(text)
        self.answer(self._nodes.ids_at(rows), "yes")
        return unmatched

    def undo(self) -> list[Id]:
        """Take back the last answer, also after a restart. What another notebook has answered meanwhile stays.

        Returns
        -------
        list[Id]
            The accounts that it was about. Empty if there is nothing to undo.

        Examples
        --------
        >>> import explorer as ex
        >>> officers = ex.Project("club.project", ex.datasets.karate()).add("Officers", seeds=[34])
        >>> officers.answer(1, "no")
        >>> officers.undo(), officers.answers
        ([1], {})
        """
        undone: list[Id] = []

        def change(state: ListState) -> ListRecord:
            step = self._store.step_to_undo(state.record)
            record, accounts = state.record.undone(step) if step else (state.record, [])
            undone[:] = ListState(record, self._nodes).find(accounts)
            return record

        self._change(change)
        return undone

    def note(self, account: NodeRef, text: str) -> None:
        """Write a note about an account. It is exported with the list.

        Parameters
        ----------
        account
            Its id or name.
        text
            The note. An empty one removes it.

        Examples
        --------
        >>> import explorer as ex
        >>> officers = ex.Project("club.project", ex.datasets.karate()).add("Officers", seeds=[34])
        >>> officers.note(34, "The president")
        >>> officers.notes
        {34: 'The president'}
        """
        check_kind("A note", text, str, "text")
        row = self._nodes.row(account)
        self._change(lambda state: state.with_note(row, text.strip()))

    def why(self, account: NodeRef) -> str:
        """Why an account is in the list, or missing from it.

        Parameters
        ----------
        account
            Its id or name.

        Returns
        -------
        str
            One sentence.

        Examples
        --------
        >>> import explorer as ex
        >>> officers = ex.Project("club.project", ex.datasets.karate()).add("Officers", seeds=[34])
        >>> officers.answer(1, "no")
        >>> officers.why(1)
        'Not in the list: you said no.'
        """
        state = self._state()
        if str(account) in map(str, state.missing):
            return "Not in the list: the data no longer has it. What you said about it is kept."
        return members.why(self._community(state), state, self._nodes.row(account))

    def rename(self, name: str) -> None:
        """Give it another name.

        Parameters
        ----------
        name
            A name that no other list of the project has.

        Examples
        --------
        >>> import explorer as ex
        >>> project = ex.Project("club.project", ex.datasets.karate())
        >>> project.add("Officers", seeds=[34]).rename("Board")
        >>> project.names
        ['Board']
        """

        def change(work: Work) -> Work:
            record = self._record_to_change(work)
            new = free_name(work, name, record)
            if record.observer is None or new == record.name:
                return work.with_list(record.with_(name=new))
            if work.circle(record.observer, new) not in (None, record):
                raise InputError(f"That person already has a circle named {new!r}. Choose another name.")
            return work.with_list(record.with_(name=new, circle=(record.observer, new)))

        self._transact(change)

    def copy(self, name: str) -> "AccountList":
        """Make a second list with the same seeds, answers, notes and settings.

        Parameters
        ----------
        name
            The copy's name.

        Returns
        -------
        AccountList
            The copy. Changing it leaves this list as it is.

        Examples
        --------
        >>> import explorer as ex
        >>> officers = ex.Project("club.project", ex.datasets.karate()).add("Officers", seeds=[34])
        >>> officers.copy("Second try").seeds
        [34]
        """
        key = new_key()

        def change(work: Work) -> Work:
            record, new = self._record_to_change(work), free_name(work, name)
            circle = None if record.observer is None else (record.observer, new)
            return work.with_new(record.with_(key=key, name=new, circle=circle, first_seeds=(), steps=()))

        self._transact(change)
        return AccountList(self._store, self._data, key)

    def keep(self) -> None:
        """Hold the members as they are now. From then on only your own answers change them, until `update`.

        Examples
        --------
        >>> import explorer as ex
        >>> officers = ex.Project("club.project", ex.datasets.karate()).add("Officers", seeds=[34])
        >>> officers.keep()
        >>> before = set(officers.community)
        >>> officers.answer(33, "no")
        >>> set(officers.community) == before - {33}
        True
        """
        if not self.is_kept:
            self.update()

    def update(self) -> None:
        """Keep the members that the model gives now, from the present data and answers.

        Setting `cut`, to a size or to None, lets the list follow the model again. Either way, the members that were
        kept before become a deleted list, which `Project.undelete` brings back.

        Examples
        --------
        >>> import explorer as ex
        >>> officers = ex.Project("club.project", ex.datasets.karate()).add("Officers", seeds=[34])
        >>> officers.keep()
        >>> officers.answer([1, 2], "no")
        >>> officers.update()
        """
        state = self._state()
        found = members.members(self._ranked(state), ListState(state.record.with_(kept=None), self._nodes))
        kept = kept_from(state, dict.fromkeys(found.rows.tolist(), "auto"), found)
        self._transact(lambda work: work.with_kept(self._record_to_change(work), kept))

    def community_map(self, size: int = 2000) -> CommunityMap:
        """Draw the members, under the list's name and with the group names and colours that you gave in the Workbench.

        Parameters
        ----------
        size
            The most members to draw. The map says if it leaves some out.

        Returns
        -------
        CommunityMap
            Pass `figure_options` to its ``save`` for the figure as you composed it.

        Examples
        --------
        >>> import explorer as ex
        >>> officers = ex.Project("club.project", ex.datasets.karate()).add("Officers", seeds=[34])
        >>> officers.community_map().save("officers.pdf", officers.figure_options)
        """
        state = self._state()
        found = self._community(state)
        return map_of_list(state, found, self._store.read(), found.rows[: check_count("size", size)])

    def across_periods(self, periods: Periods = None) -> SideBySide:
        """Map the list in each of several periods, from its seeds and answers and that period's edges alone.

        Parameters
        ----------
        periods
            As in `explorer.across_periods`.

        Returns
        -------
        SideBySide
            A map for each period. The model decides the size of each, unless the list has a `cut`.

        Examples
        --------
        >>> import explorer as ex, pandas as pd
        >>> pd.DataFrame({"source": "ann", "target": ["bo", "cy"], "year": [2020, 2021]}).to_csv("log.csv", index=False)
        >>> around_ann = ex.Project("log.project", "log.csv").add("Around Ann", seeds=["ann"])
        >>> around_ann.cut = 2
        >>> around_ann.across_periods("year").changes[0].joined
        ('cy',)
        """
        return list_across_periods(self._data, self._state(), periods)

    def to_frame(self) -> "pd.DataFrame":
        """The members as a table.

        Returns
        -------
        DataFrame
            For each: its id and name, who decided ("you" or "model"), its confidence, the names of its closest seed and
            of all the list's seeds, your note, and its attributes.

        Examples
        --------
        >>> import explorer as ex
        >>> table = ex.Project("club.project", ex.datasets.karate()).add("Officers", seeds=[34]).to_frame()
        >>> table["Decided by"][:2].tolist()
        ['you', 'model']
        """
        state = self._state()
        return list_table(self._community(state), state)

    def answers_frame(self) -> "pd.DataFrame":
        """All that you have said, as a table that `Project.import_list` reads.

        Returns
        -------
        DataFrame
            Id, Account, Answer and Note, for seeds, answers and exclusions. It has the `missing` accounts too.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Project("club.project", ex.datasets.karate()).add("Officers", seeds=[34]).answers_frame().Answer[0]
        'seed'
        """
        return answers_table(self._state())

    def save(self, path: PathLike) -> None:
        """Export `to_frame`.

        Parameters
        ----------
        path
            A .csv, .xlsx or .parquet file.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Project("club.project", ex.datasets.karate()).add("Officers", seeds=[34]).save("officers.csv")
        """
        check_not_an_input(path, self._nodes.inputs)
        save(self.to_frame(), path)

    def __repr__(self) -> str:
        record = self._record()
        counts = f"{plural(len(record.seeds), 'seed')}, {len(record.said('yes')):,} yes, {len(record.said('no')):,} no"
        missing = f", {len(self.missing):,} missing from the data" if self.missing else ""
        return f"<{'Deleted list' if record.is_deleted else 'List'} {record.name!r}: {counts}{missing}>"

    def _record(self) -> ListRecord:
        record = self._store.read().find(self._key)
        assert record is not None  # lists are only ever marked as deleted
        return record

    def _record_to_change(self, work: Work) -> ListRecord:
        return live_list(work, self._key)

    def _state(self) -> ListState:
        return self._state_of(self._record())

    def _state_of(self, record: ListRecord) -> ListState:
        state = self._last_state
        if state is None or state.record != record:
            self._last_state = state = ListState(record, self._nodes)
        return state

    def _change(self, change: Callable[[ListState], ListRecord]) -> None:
        self._transact(lambda work: work.with_list(change(self._state_of(self._record_to_change(work)))))

    def _transact(self, change: Callable[[Work], Work]) -> None:
        self._store.change(change)

    def _ranked(self, state: ListState) -> Community:
        """Remembered, so that moving the cut does not search again."""
        given = (state.query_seeds, state.noes, state.excluded)
        asked, last = ([sorted(rows.tolist()) for rows in given], state.evidence), self._last_ranked
        if last is None or last[0] != asked:
            self._last_ranked = last = asked, members.ranked(self._data, state)
        return last[1]

    def _community(self, state: ListState) -> Community:
        return members.members(self._ranked(state), state)


def free_name(work: Work, name: object, own: ListRecord | None = None) -> str:
    """The name with its spaces tidied, if no list but `own` has it."""
    check_kind("A list's name", name, str, "text")
    if not (tidy := " ".join(str(name).split())):
        raise InputError("Give the list a name.")
    if (other := work.named(tidy)) is not None and (own is None or other.key != own.key):
        raise InputError(f"There is already a list named {tidy!r}. Choose another name, or delete that one.")
    return tidy


def kept_from(state: ListState, chosen_by: Mapping[int, str], found: Community | None) -> tuple[Member, ...]:
    """These rows as a kept list stores them. Those that auto chose get their confidence from `found`."""
    rows, seeds, yours = list(chosen_by), set(state.seeds.tolist()), set(state.positives.tolist())
    confidence = members.confidence_of(found, rows).tolist() if found else [math.nan] * len(rows)
    kept = []
    for row, account, chance in zip(rows, state.references(rows), confidence, strict=True):
        if row in yours and chosen_by[row] not in ("seed", "label", "selection"):
            kept.append(Member(account, "seed" if row in seeds else "label"))
        else:
            is_known = chosen_by[row] == "auto" and math.isfinite(chance)
            kept.append(Member(account, chosen_by[row], round(chance, 4) if is_known else None))
    return tuple(kept)

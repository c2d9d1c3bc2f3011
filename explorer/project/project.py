"""A project: all the lists that a user has made on some data, in one file."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING

from explorer.errors import InputError, and_more, plural
from explorer.figures.side_by_side import MOST_MAPS, SideBySide
from explorer.graph.graph import Graph
from explorer.graph.nodes import as_list
from explorer.graph.types import Evidence, NodeRefs, PathLike
from explorer.local.methods import evidence_columns, unpack
from explorer.project.account_list import AccountList, free_name
from explorer.project.data import Data, identity_of, last_data, open_data
from explorer.project.importing import with_file
from explorer.project.maps import lists_side_by_side
from explorer.project.state import ListState
from explorer.runtime.files import as_path
from explorer.sketch.index import Index
from explorer.store.file import ProjectFile
from explorer.store.records import ListRecord, Work, new_key
from explorer.store.store import Store, UnknownList, named_list

if TYPE_CHECKING:
    import pandas as pd


class Project:
    """Named lists of accounts, in one file. ``project[name]`` gives an `AccountList`.

    Every change is checked, written and only then shown, so a killed kernel loses nothing. Several notebooks can share
    a project. It opens on data that has changed, grown or moved, and on that data's index.

    Parameters
    ----------
    path
        The file, which is made if there is none. A label file or saved workbench of an earlier release opens too.
    data
        A Graph, an Index or a path. By default, the data that the project was last used with.

    Attributes
    ----------
    path, data
        The file, and the Graph or Index.

    Examples
    --------
    >>> import explorer as ex
    >>> project = ex.Project("club.project", ex.datasets.karate())
    >>> project.add("Officers", seeds=[34]).answer(1, "no")
    >>> ex.Project("club.project", ex.datasets.karate())["Officers"].answers
    {1: 'no'}
    """

    def __init__(self, path: PathLike, data: Data | None = None) -> None:
        opened = last_data(ProjectFile(path)) if data is None else open_data(data, path)
        store = Store(path, identity_of(opened), or_latest=True)
        store.file.create()
        self._attach(store, opened)
        if warning := mismatch_warning(store):
            warnings.warn(warning, stacklevel=2)

    def _attach(self, store: Store, data: Graph | Index) -> None:
        self._store, self._nodes, self.path, self.data = store, unpack(data)[2], store.file.path, data
        self._lists: dict[str, AccountList] = {}

    @property
    def names(self) -> list[str]:
        """The lists' names, oldest first."""
        return [each.name for each in self._store.read().live]

    @property
    def deleted(self) -> list[str]:
        """The names of the lists that `undelete` can bring back. The one that was deleted last comes last."""
        return [each.name for each in self._store.read().lists if each.is_deleted]

    def add(self, name: str, seeds: NodeRefs = (), *, evidence: Evidence = ()) -> AccountList:
        """Start a list.

        Parameters
        ----------
        name
            A name that no other list has.
        seeds
            Ids or names of accounts that belong.
        evidence
            Columns of the node table for the model to use beside the links, as in `detect`.

        Returns
        -------
        AccountList
            The new list.

        Examples
        --------
        >>> import explorer as ex
        >>> ex.Project("club.project", ex.datasets.karate()).add("Officers", seeds=[33, 34])
        <List 'Officers': 2 seeds, 0 yes, 0 no>
        """
        rows, columns = self._nodes.rows(seeds, "seed"), evidence_columns(self.data, evidence, "auto")
        record = ListState(self._empty(), self._nodes).with_seeds(rows, None).with_(evidence=columns)
        return self._add(record, lambda work: free_name(work, name))

    def import_list(self, path: PathLike, name: str | None = None) -> AccountList:
        """Make a list from a file. If any row is bad, nothing is imported.

        Parameters
        ----------
        path
            Ids or names, which all count as yes; a table with the columns Id and Answer; or an exported list, which
            comes back as a kept one. Accounts that the data lacks are taken in too, and show as `AccountList.missing`.
        name
            By default, the file's name.

        Returns
        -------
        AccountList
            The new list.

        Examples
        --------
        >>> import explorer as ex
        >>> project = ex.Project("club.project", ex.datasets.karate())
        >>> project.add("Officers", seeds=[34]).save("officers.csv")
        >>> project.import_list("officers.csv").community.ids == project["Officers"].community.ids
        True
        """
        record, stem = with_file(self._empty(), path, self._nodes), as_path(path).stem
        return self._add(record, lambda work: free_name(work, work.unused_name(stem) if name is None else name))

    def delete(self, name: str) -> None:
        """Delete a list. `undelete` brings it back, also after a restart.

        Parameters
        ----------
        name
            Its name.

        Examples
        --------
        >>> import explorer as ex
        >>> project = ex.Project("club.project", ex.datasets.karate())
        >>> _ = project.add("Officers", seeds=[34])
        >>> project.delete("Officers")
        >>> project.names, project.deleted
        ([], ['Officers'])
        """
        self._store.change(lambda work: work.without(named_list(work, name)))

    def undelete(self, name: str | None = None) -> AccountList:
        """Bring a deleted list back. If its name has been taken since, it gets a number.

        Parameters
        ----------
        name
            One of `deleted`. By default, the last.

        Returns
        -------
        AccountList
            The list, whole.

        Examples
        --------
        >>> import explorer as ex
        >>> project = ex.Project("club.project", ex.datasets.karate())
        >>> _ = project.add("Officers", seeds=[34])
        >>> project.delete("Officers")
        >>> project.undelete().seeds
        [34]
        """
        keys: list[str] = []

        def change(work: Work) -> Work:
            deleted = [each for each in work.lists if each.is_deleted and name in (None, each.name)]
            if not deleted:
                raise UnknownList(
                    "No list has been deleted." if name is None else f"No deleted list is named {name!r}."
                )
            keys.append(deleted[-1].key)
            return work.undeleted(deleted[-1].key)

        self._store.change(change)
        return self._list(keys[-1])

    def side_by_side(self, names: Iterable[str]) -> SideBySide:
        """Map several lists beside each other, as `explorer.side_by_side` does.

        Parameters
        ----------
        names
            Two to six of the lists. Of a list with more than 500 members, the first are drawn and counted.

        Returns
        -------
        SideBySide
            A map of each list's members, with the group names and colours that you gave in the Workbench.

        Examples
        --------
        >>> import explorer as ex
        >>> project = ex.Project("club.project", ex.datasets.karate())
        >>> _ = project.add("Officers", seeds=[34]), project.add("Pupils", seeds=[1])
        >>> project.side_by_side(["Officers", "Pupils"]).to_frame().columns.tolist()
        ['id', 'name', 'Officers', 'Pupils']
        """
        work, names = self._store.read(), list(dict.fromkeys(as_list(names)))
        if not 2 <= len(names) <= MOST_MAPS:
            raise InputError(f"Give the names of 2 to {MOST_MAPS} different lists, not {len(names)}.")
        lists = [(ListState(named_list(work, name), self._nodes), self[name].community) for name in names]
        return lists_side_by_side(lists, work)

    def to_frame(self) -> "pd.DataFrame":
        """The lists as a table.

        Returns
        -------
        DataFrame
            For each: its name, how many seeds, yeses, noes and missing accounts it has, and whether it is kept.

        Examples
        --------
        >>> import explorer as ex
        >>> project = ex.Project("club.project", ex.datasets.karate())
        >>> _ = project.add("Officers", seeds=[34])
        >>> project.to_frame()
               List  Seeds  Yes  No  Missing   Kept
        0  Officers      1    0   0        0  False
        """
        import pandas as pd

        def line(each: ListRecord) -> tuple[object, ...]:
            counts = map(len, (each.standing_seeds, each.said("yes"), each.said("no")))
            return each.name, *counts, len(ListState(each, self._nodes).missing), each.kept is not None

        lines = map(line, self._store.read().live)
        return pd.DataFrame(lines, columns=["List", "Seeds", "Yes", "No", "Missing", "Kept"])

    def __getitem__(self, name: str) -> AccountList:
        return self._list(named_list(self._store.read(), name).key)

    def __contains__(self, name: object) -> bool:
        return name in self.names

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __repr__(self) -> str:
        names = self.names
        return f"<Project {self.path.name} with {plural(len(names), 'list')}{': ' * bool(names)}{and_more(names, 5)}>"

    def _empty(self) -> ListRecord:
        return ListRecord(new_key(), "", has_sides=bool(self._nodes.split))

    def _add(self, record: ListRecord, name_in: Callable[[Work], str]) -> AccountList:
        self._store.change(lambda work: work.with_list(record.with_(name=name_in(work))))
        return self._list(record.key)

    def _list(self, key: str) -> AccountList:
        """The same object each time, as it remembers the model's last answer."""
        return self._lists.setdefault(key, AccountList(self._store, self.data, key))


def project_in(store: Store, data: Graph | Index) -> Project:
    """The project of a store that is open already."""
    project = Project.__new__(Project)
    project._attach(store, data)
    return project


def mismatch_warning(store: Store) -> str:
    """A warning if the lists were made on data that seems to be another, where the same ids may be other accounts."""
    work = store.read()
    if store.identity is None or not (work.live and work.fingerprints) or store.identity.find([work]):
        return ""
    return f"The lists in {store.file.path.name} were made on data that has little in common with this. Check them."

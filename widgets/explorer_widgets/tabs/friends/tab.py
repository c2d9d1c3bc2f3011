"""The Friends tab: label a few friends and watch the ROC curves move."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from traitlets import Bunch

from explorer.ego.circles import circle_table, membership_table
from explorer.ego.label_table import read_label_table
from explorer.ego.labels import DEFAULT_CIRCLE, Labels, merge_labels
from explorer.ego.rankers import RANKERS
from explorer.ego.view import EgoView, ego_view
from explorer.errors import InputError, plural, shorten
from explorer.figures.export import PICTURE_FORMATS
from explorer.graph.ids import id_reference
from explorer.graph.results import Ranking
from explorer.graph.types import Id, NodeRef, NodeRefs, PathLike
from explorer.local.query import NOBODY
from explorer.measures.roc import FEWEST_FOR_CURVES
from explorer.project.account_list import AccountList
from explorer.project.data import Data
from explorer.project.state import ListState
from explorer.store.records import ListRecord
from explorer_widgets.parts import controls as c
from explorer_widgets.parts.card import AHEAD, Card, described, some_names
from explorer_widgets.parts.picker import Picker
from explorer_widgets.parts.upload import Upload
from explorer_widgets.session import Session
from explorer_widgets.tabs import code
from explorer_widgets.tabs.base import Setting, Tab
from explorer_widgets.tabs.friends.circle import Answers, Standing, communities_on_offer, standings
from explorer_widgets.tabs.friends.friends_map import FriendsMap
from explorer_widgets.tabs.friends.verdict import Assessment, Verdict, assess
from explorer_widgets.tabs.truth import TruthChoice, TruthSetting

_EMPTY = "Pick an observer to sort their friends into circles."


class _Ranked(NamedTuple):
    """What the labels and settings in `inputs` gave. Moving the threshold needs none of it again."""

    inputs: tuple[Any, ...]
    ranking: Ranking
    assessment: Assessment


class FriendsTab(Tab):
    """Sort one person's friends into circles by labelling a few. Its `result` is the `Ranking` of the test set.

    Parameters
    ----------
    source
        A Graph, an Index or a path.
    project
        The file of its circles, each of which is a list. By default it is in ``community-explorer-work``.
    labels
        The older name of `project`.

    Attributes
    ----------
    method, test
        As in `EgoView.rank`.
    queue
        The order in which the card asks, as in `EgoView.suggest`.
    truth, paper_protocol
        What the curves are scored against, and how. Unless you choose, it is your own labels once there are three of
        each kind.
    rule, threshold, prior_share, target_tpr, target_fpr
        How the threshold is chosen.

    Examples
    --------
    >>> import explorer as ex
    >>> from explorer_widgets import FriendsTab
    >>> tab = FriendsTab(ex.datasets.karate())
    >>> tab.observer = 1
    >>> len(tab.result)
    16
    """

    title = "Friends"
    uses_seeds = False
    method = Setting()
    test = Setting()
    queue = Setting()
    truth = TruthSetting()
    paper_protocol = Setting()
    rule = Setting()
    threshold = Setting()
    prior_share = Setting()
    target_tpr = Setting()
    target_fpr = Setting()

    def __init__(
        self, source: Data | Session, *, project: PathLike | None = None, labels: PathLike | None = None
    ) -> None:
        super().__init__(source, labels if project is None else project)
        session = self.session
        self.view: EgoView | None = None
        self._first_observer = session.report.observer if session.graph else ""
        self._ranked: _Ranked | None = None
        self._predicted = np.empty(0, np.int64)
        self.verdict = Verdict()
        session.labelled, session.show_circle = self._labelled_keys, self._show_circle
        self.controls = {
            "method": c.dropdown("Rank by", {title: name for name, title in RANKERS.items()}),
            "test": c.toggles(
                {"Friends": "friends", "Whole view": "view"}, ("Sort friends into circles", "Recommend new friends")
            ),
            "queue": c.dropdown("Ask about", {"Suggested": "suggested", "By degree": "degree", "At random": "random"}),
            "truth": c.dropdown("Score against", {"My answers": ""}),
            "paper_protocol": c.checkbox(
                "Score answered people too", tooltip="As the paper does; it flatters the curves"
            ),
            **self.verdict.controls,
        }
        self._truth = TruthChoice(self.controls["truth"])
        self._picker = Picker(
            session.nodes,
            self._picked,
            session.audience_word,
            single=True,
            label="Observer",
            placeholder="Type a name or an id",
        )
        self._picker.layout.flex = "2 1 280px"
        self._circles = c.dropdown("Circle", {DEFAULT_CIRCLE: DEFAULT_CIRCLE})
        self._circles.observe(self._setting_changed, "value")
        actions = {
            title: lambda keys, answer=answer: self._answer(keys, answer)
            for title, answer in (("Yes", "yes"), ("No", "no"), ("Clear", None))
        }
        self.card = Card(self._answer, self.undo, self._note)
        self.card.observe(lambda change: setattr(self.graph_view.bridge, "asked", change.new["key"]), "person")
        self._friends_map: FriendsMap | None = None
        self._least = np.inf
        session.observe(self._refresh, "selection")
        session.observe(self._project_changed, "work")
        offers = {
            "Curves": (PICTURE_FORMATS, lambda: self._curves_of(self.verdict.chart)),
            "Ranking": (("csv",), lambda: self._result),
            "All circles": (("csv", "xlsx"), lambda: self._circles_table if self.view else None),
            "Answers": (("csv",), lambda: self.labels.to_frame if self.view else None),
        }
        self._make_graph_and_table(actions, _EMPTY, offers)
        self._arrange()

    def _arrange(self) -> None:
        controls = self.controls
        new_circle = c.text_box("", "New circle ⏎", "110px")
        new_circle.observe(self._named_a_circle, "value")
        tools = c.row(
            controls["queue"],
            c.button("To Map", self.send_to_map, "Make your yeses the seeds"),
            Upload(self.import_labels, self.status, "Import…"),
        )
        side = c.styled(c.column(self.card, tools, self.table), "ce-side")
        verdict = c.styled(c.column(self.verdict.chart, self.verdict.panel), "ce-verdict")
        self._assemble(
            self._toolbar(),
            c.row(self._picker, self._circles, new_circle),
            c.row(*(controls[name] for name in ("method", "test", "truth", "paper_protocol"))),
            c.split(self.graph_view, side, verdict),
        )

    @property
    def labels(self) -> Labels:
        """The project's answers. Nothing is written until there is one."""
        return self.session.labels

    @property
    def observer(self) -> Id | None:
        """The id of the person whose friends are sorted. Assign an id or a name."""
        return self.view.observer if self.view else None

    @observer.setter
    def observer(self, node: NodeRef | None) -> None:
        with self._reporting():
            self._set_observer(node)

    @property
    def circle(self) -> str:
        """The name of the circle that is being labelled. Assigning a new name adds a circle."""
        return self._circles.value

    @circle.setter
    def circle(self, name: str) -> None:
        """A new name starts a new circle."""
        with self._reporting():
            if name not in self._circle_names:
                self.labels.add_circle(self._needs_view().observer, name)
                self._offer_circles([name])
            self._circles.value = name

    @property
    def predicted(self) -> list[Id]:
        """The ids in the circle at the present threshold."""
        _ = self.result
        return self.view.graph.nodes.ids_at(self._predicted) if self.view else []

    def label(self, nodes: NodeRefs, answer: str | None = "yes") -> None:
        """Say whether people are in the circle.

        Parameters
        ----------
        nodes
            One id or name, or many.
        answer
            "yes", "no" or "skip". None takes a label back.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import FriendsTab
        >>> tab = FriendsTab(ex.datasets.karate())
        >>> tab.observer = 1
        >>> tab.label([5, 6], "yes")
        >>> 5 in tab.predicted
        True
        """
        with self._reporting():
            view = self._needs_view()
            rows = view.data.view_rows(nodes)
            if view.data.centre in rows:
                raise InputError("The observer is in all of their own circles, and needs no answer.")
            self.labels.set(view.observer, view.graph.nodes.ids_at(rows), answer, circle=self.circle)
            self._changed()

    def undo(self) -> None:
        """Take back the last label.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import FriendsTab
        >>> tab = FriendsTab(ex.datasets.karate())
        >>> tab.observer = 1
        >>> tab.label(5)
        >>> tab.undo()
        >>> tab.labels.get(1, "yes")
        []
        """
        with self._reporting():
            undone = self.labels.undo()
            if len(undone) == 1:
                self.session.selection = [undone[0].node]
            self._changed()

    def import_labels(self, path: PathLike, *, encoding: str | None = None) -> None:
        r"""Add all of a file's labels, or none if one is bad or outside the view.

        Parameters
        ----------
        path
            A CSV file, as for `Labels.import_csv`.
        encoding
            The file's code page, if it is not Unicode.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import FriendsTab
        >>> from pathlib import Path
        >>> _ = Path("labels.csv").write_text("id,label\n5,yes\n")
        >>> tab = FriendsTab(ex.datasets.karate())
        >>> tab.observer = 1
        >>> tab.import_labels("labels.csv")
        >>> tab.labels.get(1, "yes")
        ['5']
        """
        with self._reporting():
            view = self._needs_view()
            found = read_label_table(path, view.observer, self.circle, encoding)
            for label, place in found.items():
                if label.observer == id_reference(view.observer) and view.graph.nodes.find_id(label.node) < 0:
                    raise InputError(f"{place}: {label.node!r} is outside this observer's view. Nothing was imported.")
            merge_labels(self.labels, found)
            self._changed()

    def send_to_map(self) -> None:
        """Make your yeses the seeds.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import FriendsTab
        >>> tab = FriendsTab(ex.datasets.karate())
        >>> tab.observer = 1
        >>> tab.label([5, 6])
        >>> tab.send_to_map()
        >>> tab.seeds
        [5, 6]
        """
        with self._reporting():
            view = self._needs_view()
            if not len(yes := self._labelled(view).yes):
                raise InputError("Nobody in this circle has a yes yet.")
            self.session.send_to_map(view.data.rows[yes].tolist())

    def circles(self) -> pd.DataFrame:
        """All the observer's circles as one table, as `EgoView.circles` gives it, with the threshold on show.

        Returns
        -------
        DataFrame
            For each circle and friend, whether they are in or out, and by a label or a prediction.

        Examples
        --------
        >>> import explorer as ex
        >>> from explorer_widgets import FriendsTab
        >>> tab = FriendsTab(ex.datasets.karate())
        >>> tab.observer = 1
        >>> tab.label([5, 6])
        >>> len(tab.circles())
        16
        """
        _ = self.result
        return self._circles_table()

    def _refresh(self, *_: object) -> None:
        self.card.release()
        super()._refresh()

    def _get_settings(self) -> dict[str, Any]:
        """With the observer and the circle."""
        about = {} if self.view is None else {"observer": id_reference(self.view.observer), "circle": self.circle}
        return super()._get_settings() | about | self._truth.saved()

    def _set_settings(self, settings: dict[str, Any]) -> None:
        """An observer whom the data no longer has is passed over. Their circles stay in the project."""
        with self._holding():
            if "observer" in settings:
                with self._reporting() if self.session.graph else suppress(InputError):
                    self._set_observer(settings["observer"])
                    self._offer_circles([str(settings["circle"])])
                    self._circles.value = str(settings["circle"])
            super()._set_settings({name: value for name, value in settings.items() if name != "truth"})
            self._truth.restore(settings)
            self.rule = settings.get("rule", self.rule)  # setting the threshold has just made it "hand"

    @property
    def _circle_names(self) -> list[str]:
        return [name for _, name in self._circles.options]

    def _circles_table(self) -> pd.DataFrame:
        view = self._needs_view()
        table, labelled = view.circles(self.labels, method=self.method), self._labelled(view)
        on_show = membership_table([circle_table(self.circle, self._result, labelled.yes, labelled.no, self._least)])
        return pd.concat([on_show, table[table.circle != self.circle]], ignore_index=True)

    def _community_on_show(self) -> tuple[dict[int, str], dict[int, str]]:
        if self.view is None:
            return {}, {}
        yes, no = (dict.fromkeys(keys.tolist(), "label") for keys in self._labelled_keys())
        return dict.fromkeys(self.view.data.rows[self._predicted].tolist(), "prediction") | yes, no

    def _labelled_keys(self) -> tuple[np.ndarray, np.ndarray]:
        if (view := self.view) is None:
            return NOBODY, NOBODY
        labelled = self._labelled(view)
        return view.data.rows[labelled.yes], view.data.rows[labelled.no]

    def _needs_view(self) -> EgoView:
        if self.view is None:
            raise InputError("Pick an observer in the Friends tab first.")
        return self.view

    def _picked(self, ids: list[Id]) -> None:
        self.session.quick.submit("observer", lambda: self._set_observer(ids[0] if ids else None), self.status)

    def _set_observer(self, node: NodeRef | None) -> None:
        view = None if node is None else ego_view(self.session.needs_graph(), node)
        with self._holding():
            self.view = view
            self._first_observer = ""
            self._picker.show([view.observer] if view else [])
            known = communities_on_offer(view) if view else []
            self._truth.offer({"My answers": "", **{f"Known: {shorten(name, 60)}": name for name in known}})
            circles = (self.labels.circles(view.observer) if view else []) or [DEFAULT_CIRCLE]
            c.set_options(self._circles, {name: name for name in circles})
            self._follow_the_labels()
        self.session.changed()

    def _named_a_circle(self, change: Bunch) -> None:
        if change.new.strip():
            self.circle, change.owner.value = change.new.strip(), ""

    def _answer(self, keys: list[int], answer: str | None) -> None:
        refusals, self.session.selection = self.status.refusals, ()
        self.label(self.session.nodes.ids_at(keys), answer)
        if self.status.refusals > refusals:
            self.card.ask_again(keys[0])

    def _note(self, key: int, note: str) -> None:
        def write() -> None:
            self.labels.add_circle(self._needs_view().observer, self.circle)
            record = self._record()
            assert record is not None
            AccountList(self.session.store, self.session.data, record.key).note(
                self.session.nodes.ids_at([key])[0], note
            )

        self.status.attempt(write)

    def _record(self) -> ListRecord | None:
        view = self.view
        return None if view is None else self.session.work.circle(id_reference(view.observer), self.circle)

    def _show_circle(self, observer: str, circle: str) -> None:
        """For the menu of lists."""
        with self._holding():
            self._set_observer(observer)
            self.circle = circle
        self.session.show_tab("friends")

    def _project_changed(self, change: Bunch) -> None:
        """A circle may have been labelled, renamed or deleted from the menu of lists, a cell or another notebook."""
        if self.view is None:
            return
        observer = id_reference(self.view.observer)
        before, now = ([each for each in work.live if each.observer == observer] for work in (change.old, change.new))
        if before != now:
            key = next((each.key for each in before if each.label_key[1] == self.circle), None)
            names = {each.key: each.label_key[1] for each in now}
            shown = self.circle if key is None else names.get(key, next(iter(names.values()), DEFAULT_CIRCLE))
            with self._holding():
                c.set_options(self._circles, {name: name for name in [*names.values(), shown]})
                self._circles.value = shown
                self._follow_the_labels()

    def _follow_the_labels(self) -> None:
        if (view := self.view) is not None:
            labelled, own = self._labelled(view), view.own_communities()
            has_enough = min(len(labelled.yes), len(labelled.no)) >= FEWEST_FOR_CURVES
            self._truth.suggest(own[0] if own and not has_enough else "")

    def _setting_changed(self, change: Bunch) -> None:
        if change.owner is self._circles:
            self._follow_the_labels()
        if not self.verdict.is_echo(change):
            super()._setting_changed(change)

    def _labelled(self, view: EgoView) -> Answers:
        return Answers.of(self.labels, view, self.circle)

    def _update(self) -> None:
        self.session.needs_graph()
        if self._first_observer:
            self._set_observer(self._first_observer)
            return
        c.show(self.controls["truth"], len(self.controls["truth"].options) > 1)
        c.show(self.controls["paper_protocol"], bool(self.truth))
        if (view := self.view) is None:
            self._result = None
            self._graph_and_table.clear(_EMPTY)
            self.card.show("No observer yet.")
            self.verdict.show(Assessment({}, ""), self.method, 0)
            return
        labelled = self._labelled(view)
        ranked = self._rank(view, labelled)
        self._result = ranking = ranked.ranking
        # Until someone is labelled yes, nothing tells which circle is meant. Only a cut that the user has set
        # themselves, on a ranking that needs no labels, then predicts anyone.
        can_predict = len(labelled.yes) or (self.method != "auto" and self.rule != "drop")
        least = self.verdict.cut(ranking.scores[~np.isin(ranking.rows, labelled.either)]) if can_predict else np.inf
        standing = standings(view, labelled, ranking, least)
        self._predicted = ranking.rows[np.isin(standing[ranking.rows], (Standing.YES, Standing.LIKELY))]
        if self._friends_map is None or self._friends_map.view is not view:
            self._friends_map = FriendsMap(view)
        self._least = least
        self._graph_and_table.show(self._friends_map.contents(ranking, standing))
        self.verdict.show(ranked.assessment, self.method, least)
        self._ask(view, self._labelled(view))  # answers may have come meanwhile
        self.status.say(self._summary(view, labelled, least))
        self.exports.code = self._code(view, labelled)

    def _rank(self, view: EgoView, labelled: Answers) -> _Ranked:
        yes, no = view.graph.nodes.ids_at(labelled.yes), view.graph.nodes.ids_at(labelled.no)
        inputs = (view, yes, no, self.method, self.test, self.truth, self.paper_protocol)
        if self._ranked is None or self._ranked.inputs != inputs:
            ranking = view.rank(self.method, positives=yes, negatives=no, test=self.test)
            self._ranked = _Ranked(inputs, ranking, assess(view, labelled, self.truth, self.test, self.paper_protocol))
        return self._ranked

    def _ask(self, view: EgoView, labelled: Answers) -> None:
        nodes = view.graph.nodes
        chosen = [node for node in self.session.selection if nodes.find_id(node) not in (-1, view.data.centre)]
        yes, no, skipped = map(nodes.ids_at, (labelled.yes, labelled.no, labelled.skipped))
        suggested = view.suggest(positives=yes, negatives=no, skipped=skipped, order=self.queue, size=AHEAD)
        rows = nodes.rows([*(chosen if len(chosen) == 1 else ()), *suggested]).tolist()
        notes = ListState(record, self.session.nodes).notes if (record := self._record()) else {}
        people = [
            described(nodes, row, key, self._facts(view, labelled, row)) | {"note": notes.get(key, "")}
            for row, key in zip(rows, view.data.rows[rows].tolist(), strict=True)
        ]
        self.card.show(f"In “{self.circle}”?" if rows else "Every friend has an answer.", people)

    def _facts(self, view: EgoView, labelled: Answers, row: int) -> list[tuple[str, str]]:
        mutual = view.data.mutual_rows(row)
        mutual = mutual[np.argsort(~np.isin(mutual, labelled.yes), kind="stable")]
        facts = [("Mutual friends", some_names(view.graph.nodes, mutual, f"{len(mutual):,}", most=5))]
        if self._friends_map and row not in self._friends_map.rows:
            facts.append(("On the graph", "not among those drawn"))
        return facts

    def _summary(self, view: EgoView, labelled: Answers, least: float) -> str:
        from_score = f", with scores from {least:.3g}" if np.isfinite(least) else ""
        parts = [
            f"{plural(len(view.data.friend_rows), 'friend')}, {view.graph.n_nodes - 1:,} people in view.",
            f"{len(labelled.yes)} yes, {len(labelled.no)} no.",
            f"Predicted circle: {len(self._predicted):,}{from_score}.",
        ]
        if n_partial := int(view.graph.nodes.list_is_incomplete[view.data.friend_rows].sum()):
            parts.append(f"The follows of {plural(n_partial, 'friend')} are known only in part.")
        if labelled.n_outside:
            parts.append(f"{plural(labelled.n_outside, 'label')} for people outside the view not used.")
        if self.labels.damaged_lines:
            parts.append(f"Line {self.labels.damaged_lines[0]} of {self.labels.path.name} is damaged.")
        return " ".join(parts)

    def _offer_circles(self, names: list[str]) -> None:
        if new := [name for name in names if name not in self._circle_names]:
            c.set_options(self._circles, {name: name for name in [*self._circle_names, *new]})

    def _code(self, view: EgoView, labelled: Answers) -> str:
        yes, no = view.graph.nodes.ids_at(labelled.yes), view.graph.nodes.ids_at(labelled.no)
        ranking = code.call("result = view.rank", self.method, positives=yes, negatives=no, test=self.test)
        return "\n".join([*code.preamble(self.session), code.call("view = ex.ego_view(graph", view.observer), ranking])

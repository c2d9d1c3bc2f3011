"""Two notebooks on one project, under any mix of answers, undo, navigation, restarts, kills and changes of data.

What should be on disk is kept in plain dicts, and compared with the file's JSON after every step.
"""

import json
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

import networkx as nx
from explorer_widgets import Workbench
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

import explorer as ex
from explorer.runtime import files

EDGES = [(f"n{one}", f"n{other}") for one, other in nx.karate_club_graph().edges]
SEEDS = ["n0", "n1", "n32", "n33"]
JUDGED = ["n4", "n5", "n8", "n13", "n23", "n30"]
notebooks, answers = st.integers(0, 1), st.sampled_from(["yes", "no", None])
accounts = st.lists(st.sampled_from(JUDGED), min_size=1, max_size=3, unique=True)


class Killed(BaseException):
    pass


@dataclass(eq=False)
class Step:
    list_key: str
    changes: dict


@dataclass
class Notebook:
    bench: Workbench
    accounts: set
    earlier_steps: list
    own_steps: list = field(default_factory=list)

    @property
    def list_on_screen(self):
        self.bench.list_menu._on_look()
        return self.bench.list_menu.current["key"]


class SharedProject(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self.scratch.name)
        self.path, self.data, self.edges = self.folder / "work.json", self.folder / "edges.csv", EDGES
        self.expected, self.steps = {}, []
        self.write_data()
        self.notebooks = [self.start(0), self.start(1)]

    def teardown(self):
        for notebook in self.notebooks:
            notebook.bench.close()
        self.scratch.cleanup()

    def write_data(self):
        self.data.write_text("source,target\n" + "".join(f"{one},{other}\n" for one, other in self.edges))

    def start(self, which, data=None):
        bench = Workbench(data or self.data, seeds=SEEDS[:2], **{("state", "project")[which]: self.path})
        return Notebook(bench, {node for edge in self.edges for node in edge}, list(self.steps))

    def on_disk(self):
        works = json.loads(self.path.read_text())["data_sets"] if self.path.exists() else []
        assert sum(bool(work.get("lists")) for work in works) <= 1, "the work has been split between data sets"
        lists = [each for work in works for each in work.get("lists", [])]
        return given({each["key"]: each.get("answers", {}) for each in lists})

    def note(self, notebook, key, judged, answer):
        own = self.expected.setdefault(key, {})
        if changes := {account: (own.get(account), answer) for account in judged}:
            self.steps.append(Step(key, changes))
            notebook.own_steps.append(self.steps[-1])
            own.update(dict.fromkeys(judged, answer))

    @rule(which=notebooks, judged=accounts, answer=answers)
    def answer(self, which, judged, answer):
        notebook = self.notebooks[which]
        key, judged = notebook.list_on_screen, [each for each in judged if each in notebook.accounts]
        notebook.bench.map.label(judged, answer)
        self.note(notebook, key, judged, answer)

    @rule(which=notebooks)
    def undo(self, which):
        """Its own last answer, or else one from before it started. What the other has changed since stays."""
        notebook = self.notebooks[which]
        key = notebook.list_on_screen
        notebook.bench.map.undo()
        steps = [each for each in notebook.earlier_steps + notebook.own_steps if each in self.steps]
        if step := next((each for each in reversed(steps) if each.list_key == key), None):
            self.steps.remove(step)
            own = self.expected[key]
            own.update({account: was for account, (was, now) in step.changes.items() if own[account] == now})

    @rule(which=notebooks, seeds=st.lists(st.sampled_from(SEEDS), min_size=1, max_size=3, unique=True))
    def change_the_seeds(self, which, seeds):
        self.notebooks[which].bench.seeds = seeds
        self.notebooks[which].bench.wait()

    @rule(which=notebooks, way=st.sampled_from(["back", "back", "forward"]))
    def navigate(self, which, way):
        getattr(self.notebooks[which].bench.map, way)()

    @rule(which=notebooks, place=st.integers(0, 3))
    def open_a_list(self, which, place):
        bench = self.notebooks[which].bench
        if names := bench.project.names:
            bench.current_list = names[place % len(names)]

    @rule(which=notebooks, on_its_index=st.booleans())
    def restart(self, which, on_its_index=False):
        self.notebooks[which].bench.close()
        data = ex.Index.build(ex.read_graph(self.data), hashes=64) if on_its_index else None
        self.notebooks[which] = self.start(which, data)

    @rule(which=notebooks, answer=st.sampled_from(["yes", "no"]), after_the_rename=st.booleans())
    def kill_while_it_writes(self, which, answer, after_the_rename):
        notebook, put_in_place = self.notebooks[which], files._put_in_place
        key, judged = notebook.list_on_screen, sorted(notebook.accounts & set(JUDGED))[:2]

        def die(draft, target):
            if after_the_rename:
                put_in_place(draft, target)
                self.note(notebook, key, judged, answer)
            raise Killed

        for each in self.notebooks:
            each.bench.wait()
        with mock.patch.object(files, "_put_in_place", die):
            try:
                notebook.bench.map.label(judged, answer)
            except Killed:
                notebook.bench.session.on_change.clear()
        self.restart(which)

    @rule(gone=st.lists(st.sampled_from(JUDGED), max_size=2), n_new=st.integers(0, 3), moves=st.booleans())
    def change_the_data(self, gone, n_new, moves):
        self.edges = [edge for edge in EDGES if not set(edge) & set(gone)] + [("n2", f"a{n}") for n in range(n_new)]
        if moves:
            self.data = self.data.rename(self.data.with_stem(self.data.stem + "+"))
        self.write_data()

    @invariant()
    def every_answer_is_on_disk_in_its_own_list(self):
        assert self.on_disk() == given(self.expected)

    @invariant()
    def each_notebook_shows_its_lists_answers(self):
        for notebook in self.notebooks:
            own = given(self.expected).get(notebook.list_on_screen, {})
            said = {answer: {account for account in own if own[account] == answer} for answer in ("yes", "no")}
            assert set(notebook.bench.negatives) == said["no"] & notebook.accounts
            assert set(notebook.bench.seeds) - set(SEEDS) == said["yes"] & notebook.accounts
            assert set(notebook.bench.current_list.missing) == set(own) - notebook.accounts


def given(lists):
    """Without the answers that were withdrawn, and the lists that then have none."""
    answered = {key: {account: answer for account, answer in own.items() if answer} for key, own in lists.items()}
    return {key: own for key, own in answered.items() if own}


TestSharedProject = SharedProject.TestCase
TestSharedProject.settings = settings(max_examples=6, stateful_step_count=30, phases=[Phase.generate])

"""Where a Workbench was: its tab, its settings and its open list. The lists themselves are the project's."""

from explorer.errors import InputError
from explorer.graph.ids import id_reference
from explorer.graph.types import PathLike
from explorer.store.file import ProjectFile
from explorer.store.records import View, Work
from explorer.store.store import Store
from explorer_widgets.session import Session
from explorer_widgets.tab_bar import NAMES, TabBar


def view_of(session: Session, tabs: TabBar) -> View:
    with session.lists.lock:
        chosen, record = session.lists.open, session.state.record
        unsaved = chosen.earlier if chosen.is_saved else {"seeds": record.seeds, "excluded": record.excluded}
    return View(
        tab=tabs.shown,
        tabs={name: tab._get_settings() for name, tab in tabs.made.items()},
        list_key=record.key,
        selection=tuple(map(id_reference, session.selection)),
        **unsaved,  # type: ignore[arg-type]
    )


def apply_settings(view: View, path: PathLike, tabs: TabBar) -> None:
    """All of them or, if one is wrong, none."""
    before = {name: tabs[name]._get_settings() for name in NAMES if name in view.tabs or name in tabs.made}
    try:
        if view.tab not in NAMES:
            raise InputError(f"There is no tab {view.tab!r}.")
        for name in before:
            tabs[name]._set_settings(view.tabs.get(name, tabs.first_settings[name]))
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        for name, settings in before.items():
            tabs[name]._set_settings(settings)
        cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}."
        raise InputError(f"The settings in {path} are damaged, and were not used. {cause}") from None


def open_list_of(view: View, saved: Work, session: Session) -> None:
    """`saved` is the work that the view came with, whose lists may go by other keys in this project."""
    record = saved.find(view.list_key)
    twin = record and session.store.read().twin_of(record)
    seeds, excluded = view.seeds, view.excluded
    if record and twin:
        seeds = record.seeds if seeds is None else seeds
        excluded = record.excluded if excluded is None else excluded
    session.lists.resume(twin.key if twin else view.list_key, seeds, excluded)
    session.selection = [account for account in view.selection if session.nodes.find_id(account) >= 0]


def saved_work(path: PathLike, session: Session) -> Work:
    """That on the open data. If the file has none, its latest will do, provided that the data has its accounts."""
    if not (works := ProjectFile(path).read()):
        raise InputError(f"Cannot open {path}: there is no saved work there. Check the path.")
    if (work := session.identity.find(works)) is not None:
        return work
    work, view = works[0], works[0].view or View()
    accounts = [*(view.seeds or ()), *(account for each in work.live for account in each.accounts)]
    if len(unknown := [each for each in accounts if session.nodes.find_id(each) < 0]) > len(accounts) / 2:
        raise InputError(
            f"{path} does not fit this data, which has no account {unknown[0]!r}. Open it with the data that it was "
            "saved with."
        )
    return work


def take_in(saved: Work, session: Session, *, undeletes: bool = False) -> None:
    """Add what the project has never heard of. Whatever has been answered since stands."""

    def change(work: Work) -> Work:
        work = work.merged(saved)
        for record in saved.live if undeletes else ():
            work = work.undeleted(record.key) if work.find(record.key) else work
        return work

    session.store.change(change)
    session.kept.hidden -= {each.key for each in saved.lists}


def save_copy(store: Store, view: View, session: Session) -> None:
    """The view, and the project's lists as they are now. Whatever else the file holds stays."""
    own = session.store.read()
    own = own.with_(lists=tuple(each for each in own.lists if not (each.kept and each.key in session.kept.hidden)))
    store.change(lambda work: own.merged(work).with_(key=work.key, view=view), as_latest=True)

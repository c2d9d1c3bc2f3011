"""Accounts drawn by chance from inside and outside a list, and the user's answers about them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from explorer.errors import InputError, check_kind, plural
from explorer.graph.ids import id_reference
from explorer.graph.nodes import Nodes
from explorer.graph.types import Id
from explorer.local.estimate import Estimate, estimate_from
from explorer.local.rank_bands import Bands, bands_of, draw_places

_VERSION = 1
_MEANINGS = {"yes": True, "no": False, "skip": None}


@dataclass(frozen=True, eq=False, repr=False)
class SpotCheck:
    """What `Community.spot_check` draws. Say of each of `ids` whether it belongs, and give that to `estimate`.

    It describes the list as it was at the draw, whatever is done with the answers afterwards.

    Examples
    --------
    >>> import explorer as ex
    >>> check = ex.detect(ex.datasets.karate(), [17]).cut(10).spot_check(8)
    >>> len(check.ids), check.size_of_list
    (8, 10)
    """

    _nodes: Nodes
    _bands: Bands
    _drawn: Mapping[str, int]  # each account's band, by `id_reference`, in the order to ask

    @cached_property
    def _references(self) -> dict[int, str]:
        """Of the accounts that the data still has, by row."""
        return {row: account for account in self._drawn if (row := self._nodes.find_id(account)) >= 0}

    @cached_property
    def ids(self) -> tuple[Id, ...]:
        """The accounts to judge. They are shuffled, so their order tells nothing and the user may stop early."""
        return tuple(self._nodes.ids_at(list(self._references)))

    @cached_property
    def missing(self) -> tuple[str, ...]:
        """The ids, as text, that were drawn but that the data no longer has."""
        present = set(self._references.values())
        return tuple(account for account in self._drawn if account not in present)

    @property
    def size_of_list(self) -> int:
        """How many accounts the list had at the draw, seeds included. In a bipartite graph, on the seeds' side."""
        return self._bands.n_seeds + self._bands.inside

    def estimate(self, answers: Mapping[Any, bool | str | None]) -> Estimate:
        """The list's precision and recall.

        Parameters
        ----------
        answers
            By id or name: True or "yes", False or "no", and None or "skip" for no answer. Fewer answers give wider
            intervals. An answer that was given about an account now `missing` still counts.

        Returns
        -------
        Estimate
            With a 90% interval for each.

        Examples
        --------
        >>> import explorer as ex
        >>> check = ex.detect(ex.datasets.karate(), [17]).cut(4).spot_check(10)
        >>> check.estimate({account: account in (1, 6, 7, 11) for account in check.ids}).precision
        Interval(low=1.0, best=1.0, high=1.0)
        """
        check_kind("answers", answers, Mapping, "a dict such as {id: True}")
        given: dict[str, bool] = {}
        for account, answer in answers.items():
            reference, belongs = self._reference_of(account), _meaning(account, answer)
            if belongs is not None and given.setdefault(reference, belongs) != belongs:
                raise InputError(f"Contradictory answers: {account!r} has both a yes and a no. Keep one.")
        yeses, noes = np.zeros((2, len(self._bands.sizes)), np.int64)
        for reference, belongs in given.items():
            (yeses if belongs else noes)[self._drawn[reference]] += 1
        return estimate_from(self._bands, yeses, noes)

    def _reference_of(self, account: object) -> str:
        if id_reference(account) in self._drawn:
            return id_reference(account)
        row = self._nodes.row(account)
        if row not in self._references:
            raise InputError(
                f"{self._nodes.describe(row)} was not drawn for this spot check, and an account chosen by hand would "
                "bias it. Give answers only about its ids."
            )
        return self._references[row]

    def plain(self) -> dict[str, Any]:
        """The draw as plain data, to store and give to `from_plain`.

        Returns
        -------
        dict
            Only text, numbers and lists, so that it can be written as JSON.

        Examples
        --------
        >>> import explorer as ex
        >>> len(ex.detect(ex.datasets.karate(), [17]).spot_check(8).plain()["accounts"])
        8
        """
        return {
            "version": _VERSION,
            "seeds": self._bands.n_seeds,
            "bands_inside": self._bands.n_inside,
            "band_sizes": list(self._bands.sizes),
            "accounts": list(self._drawn),
            "bands": list(self._drawn.values()),
        }

    @classmethod
    def from_plain(cls, plain: Mapping[str, Any], nodes: Nodes) -> "SpotCheck":
        """Resume a stored draw, also on data that has changed since.

        Parameters
        ----------
        plain
            What `plain` gave.
        nodes
            The accounts as they are now: the ``nodes`` of a Graph or of a Community.

        Returns
        -------
        SpotCheck
            Accounts that are gone are in `missing` instead of `ids`.

        Examples
        --------
        >>> import explorer as ex
        >>> graph = ex.datasets.karate()
        >>> check = ex.detect(graph, [17]).spot_check(8)
        >>> ex.SpotCheck.from_plain(check.plain(), graph.nodes).ids == check.ids
        True
        """
        check_kind("nodes", nodes, Nodes, "the nodes of a Graph or of a Community")
        try:
            bands = Bands(plain["seeds"], plain["bands_inside"], tuple(plain["band_sizes"]))
            drawn = dict(zip(plain["accounts"], plain["bands"], strict=True))
            is_sound = plain["version"] == _VERSION and _fit_together(bands, drawn)
        except (KeyError, TypeError, ValueError):
            is_sound = False
        if not is_sound:
            raise InputError("This is not a spot check that this version stored with plain(). Draw a new one.")
        return cls(nodes, bands, drawn)

    def __repr__(self) -> str:
        return f"Spot check of {plural(len(self.ids), 'account')} for a list of {self.size_of_list:,}"


def _meaning(account: object, answer: object) -> bool | None:
    if answer is None:
        return None
    if isinstance(answer, int | np.integer | np.bool_) and answer in (0, 1):
        return bool(answer)
    if isinstance(answer, str) and answer.strip().lower() in _MEANINGS:
        return _MEANINGS[answer.strip().lower()]
    raise InputError(f"The answer about {account!r} is {answer!r}. Give True, False, None, 'yes', 'no' or 'skip'.")


def _fit_together(bands: Bands, drawn: Mapping[str, int]) -> bool:
    numbers = (bands.n_seeds, bands.n_inside, *bands.sizes, *drawn.values())
    return (
        all(type(number) is int and 0 <= number < 2**53 for number in numbers)
        and all(isinstance(account, str) for account in drawn)
        and min((bands.n_seeds, *bands.sizes)) > 0
        and bands.n_inside <= len(bands.sizes)
        and all(band < len(bands.sizes) for band in drawn.values())
        and all(list(drawn.values()).count(band) <= size for band, size in enumerate(bands.sizes))
    )


def draw_spot_check(
    nodes: Nodes, ranked: np.ndarray, n_seeds: int, cut: int, barred: np.ndarray, size: int, random_state: int
) -> SpotCheck:
    """The list is the first `cut` rows of `ranked`. Rows are in id order, so a file's order does not matter."""
    is_first_side = ranked[:n_seeds] < nodes.split
    start, stop = 0 if is_first_side.any() else nodes.split, nodes.split if is_first_side.all() else len(nodes)
    is_on_the_side = (ranked >= start) & (ranked < stop)
    ranked, cut = ranked[is_on_the_side], int(is_on_the_side[:cut].sum())
    taken = np.union1d(ranked, barred[(barred >= start) & (barred < stop)])
    bands = bands_of(n_seeds, cut, len(ranked), len(ranked) + stop - start - len(taken))
    places = draw_places(bands, size, np.random.default_rng(random_state))
    # The unranked follow in id order. They may be many millions, so they are counted off and not listed.
    unranked = start + places - len(ranked)
    unranked += np.searchsorted(taken - np.arange(len(taken)), unranked, "right")
    rows = np.where(places < len(ranked), ranked[np.minimum(places, len(ranked) - 1)], unranked)
    in_band = (bands.edges.searchsorted(places, "right") - 1).tolist()
    return SpotCheck(nodes, bands, dict(zip(map(id_reference, nodes.ids_at(rows)), in_band, strict=True)))

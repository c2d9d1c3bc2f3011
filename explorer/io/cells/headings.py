"""What the names of columns mean."""

import re
from collections.abc import Sequence
from functools import lru_cache

from explorer.errors import InputError, first_few


def _set_of(words: str) -> frozenset[str]:
    return frozenset(words.split())


FOLLOWER = _set_of("follower fan subscriber")
FOLLOWED = _set_of("followee followed following follows leader")
SOURCE = _set_of("source src from tail sender origin linksource")
TARGET = _set_of("target dst dest destination to head receiver recipient linktarget tgt")
ROLES = FOLLOWER | FOLLOWED | SOURCE | TARGET
WEIGHT = _set_of("weight count value strength score w frequency freq edgeweight weights gewicht peso poids")
TIME = _set_of("date time timestamp createdat datetime year month day t ts unixtime when")
MEASURES = _set_of("amount distance duration length rating price cost volume total quantity rank ordering step")
NOT_AN_END = _set_of("index type edge label row") | (TIME - {"t"}) | {""}
TIE = _set_of("tie ties link linked edge connected friend friends friendship knows advice relation present exists")
PEOPLE = _set_of(
    "user account person people member friend actor author customer student employee ego alter respondent player "
    "coauthor collaborator mentor mentee manager "
    "contact neighbor neighbour partner colleague name screenname username handle login uid"
)
THINGS = _set_of(
    "item artist movie film product group page tag hashtag event book paper article repo repository project subreddit "
    "track song album business company club comic issue venue place location post tweet video game course topic word "
    "list channel community organization organisation org team board committee job recipe app anime isbn asin"
)
ABOUT_A_NODE = _set_of(
    "name label title first last full firstname lastname fullname gender sex age party faction class category cluster "
    "community circle department position role email address url website country city language languages bio "
    "description modularityclass degree"
)
NAMES = _set_of("name screenname username handle login uid user account")
_TRAITS = (ABOUT_A_NODE - _set_of("name email address url")) | TIME | WEIGHT | _set_of("type x y lat lon")
_RELATIVE = _set_of("other related linked similar peer connection connected parent child match")
_COUNTED = _set_of("follower followers following followings follows friends fans subscribers likes posts tweets count")
# Headings that come in pairs, in the order source, target.
_PAIRS = (
    "who whom, ego alter, u v, i j, a b, x y, start end, parent child, citing cited, winner loser, caller "
    "callee, buyer seller, author recipient, exporter importer, attacker defender, pre post, orig dest, "
    "nominator nominee, home away, left right, quelle ziel, von nach, von an, origen destino, fuente destino, "
    "origem destino, source cible, de para, van naar, bron doel, источник цель, od do"
)
PAIRS = frozenset(tuple(pair.split()) for pair in _PAIRS.split(", "))
_ACTED_ON = re.compile(r"(retweet|mention|repl[iy]|inreply|quot|cit|lik|nominat|tagg|repost|trust|vot)(ed|ee|e?s|to)")
_ACTS = _set_of("retweet repost reply quote mention")
_FILLERS = _set_of("id ids name screen screenname user username node account handle login address email did int float")
_EITHER_END = re.compile(r"(id|node|user|vertex|account|person|actor|member|friend|item|page|name|ego|alter)[12ab]?")
_GROUPS = _set_of("community group class circle party category cluster department title")
_PLACEHOLDER = re.compile(r"(V|X|Var|[Cc]ol(umn)?[ _]?|_c|f|field_?|\.\.\.|Unnamed: )?[0-9]+")
_ORDINALS = re.compile(r"first|second|third|fourth|fifth|(?<=[0-9])(st|nd|rd|th)\b|[0-9]+|(?<=[ _.])[ab]$", re.I)


@lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    """``'followerID_2'`` is ``('follower', 'id', '2')``."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"(?<=ID)\(.*", "", heading[:200]))
    return tuple(re.findall(r"[^\W\d_]+|\d+", spaced.lower()))


@lru_cache(maxsize=4096)
def meaning(heading: str) -> str:
    """``' Follower_ID'`` and ``'follower_screen_name'`` mean ``follower``. An unnamed column means nothing."""
    if re.fullmatch(r"unnamed\d+", "".join(words(heading))):
        return ""
    word = "".join(each for each in words(heading) if each not in _FILLERS) or "".join(words(heading))
    if word in ("start", "end") and len(words(heading)) > 1:  # Neo4j's :START_ID, but not a time
        return "source" if word == "start" else "target"
    if word in PEOPLE | ABOUT_A_NODE | {"guid", "uuid"}:
        return word
    return re.sub(r"(?<=.)((node|user|account)?(ids?|name)|node|user|account)$", "", word) or heading.strip()


def is_heading(text: str) -> bool:
    """One of the usual headings of an edge list."""
    word = meaning(text)
    known = ROLES | WEIGHT | NOT_AN_END | _GROUPS
    return word not in ("", "w") and (word in known or _EITHER_END.fullmatch("".join(words(text))) is not None)


def is_column_word(text: str) -> bool:
    """A word that often heads a column, though it could also be a node in a graph of words."""
    if re.search(r"[@/]|\.\w+\.|\d\d", text):
        return False
    known = PEOPLE | THINGS | ABOUT_A_NODE | TIE | {"id", "node", "vertex", "character", "hero"}
    return is_heading(text) or is_acted_on(text) or bool({meaning(text), *words(text)[-1:], *words(text)[:1]} & known)


def is_acted_on(heading: str) -> bool:
    """``mentioned`` or ``retweet_user_id``, but not ``retweet_id``, which is a post."""
    is_a_person = re.search("user|screen", heading.lower()) and meaning(heading) in _ACTS
    return bool(is_a_person or _ACTED_ON.fullmatch(meaning(heading)))


def end_named(heading: str) -> str:
    """``'source'`` or ``'target'``, if that is what a heading means."""
    word = meaning(heading)
    return "source" if word in FOLLOWER | SOURCE else "target" if word in FOLLOWED | TARGET else ""


def is_a_role(heading: str) -> bool:
    """It says how a node stands to another, as ``follower``, ``mentioned`` and ``other_id`` do."""
    word = meaning(heading)
    is_passive = len(word) > 5 and word.endswith("ee") and word not in THINGS | PEOPLE
    return word in ROLES or is_acted_on(heading) or is_passive or bool(set(words(heading)) & _RELATIVE)


@lru_cache(maxsize=4096)
def names_nodes(heading: str) -> bool:
    is_an_id = words(heading)[-1:] == ("id",)
    kinds = PEOPLE | THINGS | {"node", "vertex"}
    return is_an_id or is_a_role(heading) or meaning(heading) in kinds or stem(heading) in kinds


def is_a_trait(heading: str) -> bool:
    """``age``, ``source_type`` or ``x``: something that a node or an edge has."""
    own = set(words(heading))
    is_a_limit = own & {"start", "end"} and not own & {"id", "name", "node", "station"}
    return bool(own & _TRAITS or is_a_limit) and meaning(heading) not in ROLES


def may_count(heading: str) -> bool:
    return "id" not in words(heading) and bool(set(words(heading)) & _COUNTED)


def is_truth_heading(heading: str) -> bool:
    words = "community|group|class|label|party|category|cluster|department|faction|club|circle|topic|dorm|target|type"
    return re.fullmatch(rf"value|gt|column 2|classname|(.*[ _])?({words})", heading.strip(), re.I) is not None


def are_placeholders(headings: Sequence[str]) -> bool:
    """``V1, V2`` or ``0, 1``: what R, pandas and Spark call columns that have no name."""
    named = [heading for heading in headings if meaning(heading)]
    numbers = [int(words(heading)[-1]) for heading in named if len(heading) < 20 and _PLACEHOLDER.fullmatch(heading)]
    return (
        len(numbers) == len(named) > 1
        and numbers[0] < 2
        and numbers == list(range(numbers[0], numbers[-1] + 1)[: len(numbers) + 1])
    )


def stem(heading: str) -> str | None:
    """What is left of a numbered heading without its number: ``friend`` of ``Friend_2`` or ``Second friend``."""
    bare, count = _ORDINALS.subn("", heading.strip()[:200])
    bare, lettered = re.subn(r"(?<=[a-z])[AB]$", "", bare)
    return " ".join(words(bare)) if count or lettered else None


def are_twins(first: str, second: str) -> bool:
    """Whether two headings name the ends of an edge by their likeness: ``user1, user2`` or ``from_x, to_x``."""
    if (meaning(first), meaning(second)) in PAIRS or (stem(first) and stem(first) == stem(second)):
        return True
    ours, theirs = set(words(first)) - set(words(second)), set(words(second)) - set(words(first))
    are_roles = ours <= SOURCE | FOLLOWER and theirs <= TARGET | FOLLOWED
    return len(ours) == len(theirs) == 1 and (are_roles or (*ours, *theirs) in PAIRS)


def column_position(option: str, wanted: str | int, headings: Sequence[str], place: str) -> int:
    """The column that an option names, by heading (in any letter case) or by position from 0."""
    for spell in (str, lambda text: str(text).strip().casefold()):
        spelled = [spell(heading) for heading in headings]
        if isinstance(wanted, str) and spell(wanted) in spelled:
            return spelled.index(spell(wanted))
    if str(wanted).isdecimal() and len(str(wanted)) < 19 and int(wanted) < len(headings):
        return int(wanted)
    raise InputError(f"{place} has no column {wanted!r} for {option}=. Its columns are: {first_few(headings, 40)}.")


def distinct_headings(headings: Sequence[str]) -> list[str]:
    """An empty or repeated one is named by its place."""
    names: dict[str, None] = {}
    for at, heading in enumerate(headings):
        name = heading if heading and heading not in names else f"column {at + 1}"
        while name in names:
            name += "_"
        names[name] = None
    return list(names)

"""The real data sets: their files, how to read them, and whom to credit. Most state no licence; none is shipped."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from explorer.datasets.downloads import DOWNLOADS


@dataclass(frozen=True)
class Entry:
    """`files` maps arguments of `read_graph` to paths under ``EXPLORER_DATA``."""

    title: str
    credit: str
    files: Mapping[str, str]
    options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def can_download(self) -> bool:
        return all(path in DOWNLOADS for path in self.files.values())


def _files(folder: str, source: str, **others: str) -> dict[str, str]:
    return {argument: f"{folder}/{name}" for argument, name in {"source": source, **others}.items()}


CATALOGUE = {
    "musae-facebook-pages": Entry(
        "Facebook pages that like each other (22,470 pages)",
        "Rozemberczki, Allen and Sarkar 2019; their repository is GPL-3.0",
        _files("musae-facebook-pages", "facebook_edges.csv.gz", nodes="facebook_target.csv.gz"),
    ),
    "twitter-us-politicians": Entry(
        "US politicians and their Twitter followers (12,098 accounts)",
        "Xiao et al. 2020 (TIMME)",
        _files("twitter-us-politicians", "P_20_50/friend_list.csv.gz", nodes="dict.csv"),
    ),
    "marvel": Entry(
        "Marvel characters and their comics (6,439 characters)",
        "Alberich, Miro-Julia and Rosselló 2002; CSV by M. Walsh",
        _files("marvel", "marvel-bimodal-edges.csv.gz"),
        {"bipartite": True},
    ),
    "football": Entry(
        "College football games (115 teams)", "Girvan and Newman 2002", _files("football", "football.gml")
    ),
    "polbooks": Entry(
        "Political books bought together (105 books)",
        "V. Krebs; labels by M. Newman",
        _files("polbooks", "polbooks.gml"),
    ),
    "com-dblp": Entry(
        "DBLP co-authors (317,080 authors)",
        "Yang and Leskovec 2012, SNAP",
        _files("com-dblp", "com-dblp.ungraph.txt.gz", communities="com-dblp.top5000.cmty.txt.gz"),
    ),
    **{
        name: Entry(
            f"Renren, the 2-hop view of observer {observer}",
            "Hu and Li 2011",
            _files(f"renren/{observer}", "link", nodes="node", observer="rootid"),
        )
        for name, observer in {"renren": 2, "renren-1": 1, "renren-4": 4, "renren-6": 6}.items()
    },
    "dolphins": Entry(
        "Dolphins (62)", "Lusseau et al. 2003; GML by M. Newman", _files("dolphins", "dolphins-groups.gml")
    ),
    "polblogs": Entry("Political blogs (1,490)", "Adamic and Glance 2005", _files("polblogs", "polblogs.gml")),
    "email-eu-core": Entry(
        "E-mail in a research institute (1,005 people)",
        "Leskovec et al. 2007, Yin et al. 2017, SNAP",
        _files("email-eu-core", "email-Eu-core.txt", communities="email-Eu-core-department-labels.txt"),
        {"directed": True},
    ),
    "twitter-politics-uk": Entry(
        "UK members of parliament on Twitter (419)",
        "Greene and Cunningham 2013",
        _files(
            "twitter-politics-uk",
            "politicsuk-follows.mtx",
            nodes="politicsuk.ids",
            communities="politicsuk.communities",
        ),
    ),
    "wikispeedia": Entry(
        "Wikipedia articles and links (4,589)",
        "West and Leskovec 2012; West, Pineau and Precup 2009; SNAP",
        _files("wikispeedia", "links.tsv.gz", communities="categories.tsv"),
        {"directed": True},
    ),
    "ca-hepph": Entry(
        "arXiv HEP-PH co-authors (12,008)",
        "Leskovec, Kleinberg and Faloutsos 2007, SNAP",
        _files("ca-hepph", "ca-HepPh.txt.gz"),
    ),
    "wiki-vote": Entry(
        "Wikipedia adminship votes (7,115 users)",
        "Leskovec, Huttenlocher and Kleinberg 2010, SNAP",
        _files("wiki-vote", "Wiki-Vote.txt.gz"),
    ),
}

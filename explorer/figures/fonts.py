"""Finding installed fonts for names in any script."""

import logging
import unicodedata
import warnings
from collections.abc import Iterable
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

from explorer.errors import MissingLetters

BASE = "DejaVu Sans"  # ships with matplotlib; has Latin, Greek, Cyrillic, Hebrew and Arabic
# Many scripts have no bold face, and matplotlib would say so in a red band for each name.
logging.getLogger("matplotlib.font_manager").addFilter(
    lambda record: "Failed to find font weight" not in str(record.msg)
)


@cache
def _letters_in(path: str) -> frozenset[int]:
    try:
        font = FT2Font(path)
        return frozenset(font.get_charmap()) if font.scalable else frozenset()
    except (OSError, RuntimeError):
        return frozenset()


@cache
def _installed() -> list[str]:
    """Plain sans-serif faces first. matplotlib's own list is not used: it misses fonts installed after it was made."""

    def unsuitability(path: str) -> tuple[bool, bool, str]:
        name = path.lower().replace("\\", "/").rpartition("/")[2]
        return (
            any(word in name for word in ("bold", "italic", "oblique", "light", "mono", "color")),
            "sans" not in name,
            name,
        )

    return sorted(font_manager.findSystemFonts(), key=unsuitability)


@cache
def _register(path: str) -> str:
    font_manager.fontManager.addfont(path)
    return FT2Font(path).family_name


def families_for(texts: Iterable[str]) -> list[str]:
    """Font families that between them draw these texts. Warns of letters that no installed font has."""
    letters = {ord(letter) for text in texts for letter in text if unicodedata.category(letter)[0] not in "CZ"}
    missing = letters - _letters_in(font_manager.findfont(BASE)) - set(range(0xFE00, 0xFE10))
    families = [BASE]
    for path in _installed() if missing else ():
        if missing & _letters_in(path):
            families.append(_register(path))
            missing -= _letters_in(path)
            if not missing:
                break
    if missing:
        warnings.warn(
            f"No installed font has {' '.join(map(chr, sorted(missing)[:8]))}, so PDF and PNG show boxes there. "
            "Install the Noto fonts, or export SVG, which keeps names as text.",
            MissingLetters,
            stacklevel=2,
        )
    return [*dict.fromkeys(families), "sans-serif"]


def is_all_true_type(figure: Figure) -> bool:
    """Matplotlib embeds every font as TrueType, which makes a faulty PDF of an OpenType one such as Noto CJK."""
    families = {family for text in figure.findobj(Text) for family in text.get_fontfamily()}
    return all(
        font.fname.lower().endswith(".ttf") for font in font_manager.fontManager.ttflist if font.name in families
    )

"""The released home of the errors and warnings, which are now in `explorer.errors`."""

from explorer.errors import InputError, MissingLetters, UnknownNode, WeightsIgnored

__all__ = ["InputError", "MissingLetters", "UnknownNode", "WeightsIgnored"]

"""The Friends tab and its parts."""

from explorer_widgets.tabs.friends.tab import FriendsTab

__all__ = ["FriendsTab"]

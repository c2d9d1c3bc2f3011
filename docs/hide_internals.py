"""Leaves out of the reference the members whose docstring starts with "Internal:". They work, but teach nothing."""

import griffe


class HideInternals(griffe.Extension):
    """Named in mkdocs.yml."""

    def on_class_members(self, *, cls: griffe.Class, **_: object) -> None:
        """Drop them as each class is read."""
        for name, member in list(cls.members.items()):
            if not member.is_alias and member.docstring and member.docstring.value.startswith("Internal:"):
                del cls.members[name]

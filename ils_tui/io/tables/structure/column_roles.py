"""The record of which columns of one table have which roles."""

from __future__ import annotations

from collections.abc import Iterable

from ils_tui.io.tables.roles import Role


class ColumnRoles:
    """Pairs of a role and a column, in the order in which they were assigned.

    Most roles have one column, and are looked up as in a dict. A column may have two roles, as
    when the jobs' names are also their families.
    """

    def __init__(self, pairs: Iterable[tuple[Role, int]] = ()) -> None:
        self._pairs = list(pairs)

    def __contains__(self, role: Role) -> bool:
        return self.get(role) is not None

    def __getitem__(self, role: Role) -> int:
        column = self.get(role)
        if column is None:
            raise KeyError(role)
        return column

    def get(self, role: Role) -> int | None:
        return next((column for each, column in self._pairs if each is role), None)

    def items(self) -> list[tuple[Role, int]]:
        return list(self._pairs)

    def first_column(self, *roles: Role) -> int | None:
        """Return the column of the first of these roles that has one."""
        return next((self[role] for role in roles if role in self), None)

    def columns_of(self, *roles: Role) -> list[int]:
        return [column for role, column in self._pairs if role in roles]

    def used_columns(self) -> set[int]:
        return {column for _, column in self._pairs}

    def roles_at(self, column: int) -> list[Role]:
        return [role for role, each in self._pairs if each == column]

    def assign(self, role: Role, column: int) -> None:
        """Give the column the role. A role that has only one column loses the one that it had."""
        if role in self and not role.has_several_columns:
            self._pairs[self._pairs.index((role, self[role]))] = (role, column)
        elif (role, column) not in self._pairs:
            self._pairs.append((role, column))

    def reassign(self, old: Role, new: Role) -> int:
        """Give the column of one role another role instead, and return that column."""
        column = self[old]
        self.discard(old)
        self.assign(new, column)
        return column

    def discard(self, role: Role) -> None:
        self._pairs = [(each, column) for each, column in self._pairs if each is not role]

    def clear_column(self, column: int) -> None:
        self._pairs = [(role, each) for role, each in self._pairs if each != column]

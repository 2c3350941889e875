"""Comparisons, and how `and`, `or` and `not` join them.

A comparison with a value that the assignment lacks does not hold, and nor does its opposite, as
in SQL. So `not` is moved inwards by De Morgan's laws, until it only picks the opposite operator.
"""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import pairwise
from typing import Any

from ils_tui.model.calendar.dates import DAY, parse_date
from ils_tui.tracing.conditions.fields import Assignment, OperandKind, Ratio, Reader
from ils_tui.tracing.conditions.operands import MOMENTS, Operand, OperandBuilder, number_in
from ils_tui.tracing.conditions.syntax import EXAMPLE, ConditionText
from ils_tui.tracing.conditions.vocabulary import Vocabulary
from ils_tui.util.errors import BadValue, did_you_mean, quoted

Predicate = Callable[[Assignment], bool]
_Relation = Callable[[Any, Any], bool]

_RELATIONS: dict[type[ast.cmpop], tuple[_Relation, _Relation]] = {
    ast.Eq: (operator.eq, operator.ne),
    ast.NotEq: (operator.ne, operator.eq),
    ast.Lt: (operator.lt, operator.ge),
    ast.LtE: (operator.le, operator.gt),
    ast.Gt: (operator.gt, operator.le),
    ast.GtE: (operator.ge, operator.lt),
}
"""Each operator's relation, and its opposite."""
_EQUALITIES = (operator.eq, operator.ne)


def uses_reason(node: ast.expr) -> bool:
    """Return whether a part of a condition reads the reason, which is slow to work out."""
    return any(isinstance(part, ast.Name) and part.id == "reason" for part in ast.walk(node))


class PredicateBuilder:
    """Turns a condition's tree into a function that tests an assignment."""

    def __init__(self, text: ConditionText, vocabulary: Vocabulary) -> None:
        self._text = text
        self._instance = vocabulary.instance
        self._operands = OperandBuilder(text, vocabulary)

    def build(self, node: ast.expr, negated: bool = False) -> Predicate:
        """Return the test of a part of the tree, or of its opposite."""
        match node:
            case ast.UnaryOp(op=ast.Not()):
                return self.build(node.operand, not negated)
            case ast.BoolOp():
                parts = [self.build(part, negated) for part in sorted(node.values, key=uses_reason)]
                needs_all = isinstance(node.op, ast.And) != negated
                return _all_of(parts) if needs_all else _any_of(parts)
            case ast.Compare():
                pairs = pairwise([node.left, *node.comparators])
                parts = [
                    self._comparison(left, sign, right, negated)
                    for sign, (left, right) in zip(node.ops, pairs)
                ]
                return _any_of(parts) if negated else _all_of(parts)
            case ast.Tuple():
                remedy = "join comparisons with and or or, and write decimals with a point"
                raise self._text.error(node, "a comma has no meaning here", remedy)
        self._operands.build(node)  # an unknown name is the likelier mistake
        problem = f"{quoted(self._text.spelling(node))} is not a comparison"
        raise self._text.error(node, problem, f"compare it with something, as in {EXAMPLE}")

    def _comparison(
        self, left_node: ast.expr, sign: ast.cmpop, right_node: ast.expr, negated: bool
    ) -> Predicate:
        left = self._operands.build(left_node)
        if isinstance(sign, ast.In | ast.NotIn):
            return self._membership(left, right_node, isinstance(sign, ast.NotIn) != negated)
        is_with_none = isinstance(right_node, ast.Constant) and right_node.value is None
        if is_with_none and isinstance(sign, ast.Is | ast.IsNot | ast.Eq | ast.NotEq):
            wants_none = isinstance(sign, ast.Is | ast.Eq) != negated
            return lambda at: (left.read(at) is None) == wants_none
        if type(sign) not in _RELATIONS:
            raise self._text.error(right_node, "'is' goes only with None", "write == or !=")
        relation, opposite = _RELATIONS[type(sign)]
        return self._relate(
            left, opposite if negated else relation, self._operands.build(right_node)
        )

    def _membership(self, left: Operand, right_node: ast.expr, negated: bool) -> Predicate:
        match right_node:
            case ast.Tuple(elts=items) | ast.List(elts=items) | ast.Set(elts=items) if items:
                pass
            case ast.Constant(value=str(text)) if not (left.field and left.field.names):
                remedy = f"put the text to look for first, as in {quoted(text)} in reason"
                raise self._text.error(right_node, "'in' needs a list or a field here", remedy)
            case ast.Constant():
                items = [right_node]  # `in ('M1')` is meant as a list, not as a part of 'M1'
            case _:
                return self._part_of_text(left, self._operands.build(right_node), negated)
        relation = operator.ne if negated else operator.eq
        parts = [self._relate(left, relation, self._operands.build(item)) for item in items]
        return _all_of(parts) if negated else _any_of(parts)

    def _part_of_text(self, part: Operand, whole: Operand, negated: bool) -> Predicate:
        for operand in (whole, part):
            if operand.kind not in (OperandKind.TEXT, OperandKind.VARIABLE):
                problem = f"{self._text.spelling(operand.node)} is a number, not text"
                remedy = "use 'in' as in 'tie' in reason, or with a list, as in time in (2, 3)"
                raise self._text.error(operand.node, problem, remedy)
        return _compare_texts(whole.read, _lacks if negated else operator.contains, part.read)

    def _relate(self, left: Operand, relation: _Relation, right: Operand) -> Predicate:
        kinds = {left.kind, right.kind}
        if kinds == {OperandKind.VARIABLE} and relation in _EQUALITIES:
            return _compare_variables(left.read, relation, right.read)
        if OperandKind.TEXT in kinds and kinds <= {OperandKind.TEXT, OperandKind.VARIABLE}:
            self._check_texts(left, relation, right)
            return _compare_texts(left.read, relation, right.read)

        if left.kind in MOMENTS and right.quotation is not None:
            read_left, read_right = self._with_date(left, right)
        elif right.kind in MOMENTS and left.quotation is not None:
            read_right, read_left = self._with_date(right, left)
        else:
            read_left = self._operands.as_number(left).read
            read_right = self._operands.as_number(right).read
        return _compare_numbers(read_left, relation, read_right)

    def _check_texts(self, left: Operand, relation: _Relation, right: Operand) -> None:
        if left.quotation is not None and right.quotation is not None:
            problem = "both sides are in quotes"
            raise self._text.error(left.node, problem, "write a field without quotes")
        if relation not in _EQUALITIES:
            raise self._text.error(left.node, "text has no order", "compare it by ==, != or in")
        for named, other in ((left, right), (right, left)):
            if named.field and named.field.names and other.quotation is not None:
                names = named.field.names(self._instance)
                if other.quotation not in names:
                    problem = f"there is no {named.field.name} {quoted(other.quotation)}"
                    example = f"name one, as in {self._operands.example_for(named)}"
                    remedy = did_you_mean(other.quotation, names, example)
                    raise self._text.error(other.node, problem, remedy)

    def _with_date(self, moment: Operand, date: Operand) -> tuple[Reader, Reader]:
        """Return the readers of a moment and a quoted date. A date alone is the whole day."""
        text = date.quotation or ""
        clock = self._instance.clock
        if clock.start is None:
            problem = f"{quoted(text)} is text, and the file has no 'start' to make it a date"
            raise self._text.error(date.node, problem, "write a number, without quotes")
        try:
            given = parse_date(text)
        except BadValue as error:
            raise self._text.error(date.node, error.problem, error.remedy) from None

        units = clock.units(given).as_integer_ratio()
        if isinstance(given, datetime):
            return moment.read, lambda at: units
        day_length = clock.length(DAY).as_integer_ratio()
        return _days_from(units, day_length, moment), lambda at: (0, 1)


def _days_from(midnight: Ratio, day_length: Ratio, moment: Operand) -> Reader:
    """Return the reader of how many days after the one that begins at `midnight` a moment falls."""
    c, d = midnight
    units, days = day_length
    read_moment = moment.read
    is_ending = moment.kind is OperandKind.ENDING

    def read(at: Assignment) -> Ratio | None:
        value = read_moment(at)
        if value is None:
            return None
        a, b = value
        day, rest = divmod((a * d - c * b) * days, b * d * units)
        return (day - 1, 1) if is_ending and not rest else (day, 1)

    return read


def _compare_numbers(read_left: Reader, relation: _Relation, read_right: Reader) -> Predicate:
    def holds(at: Assignment) -> bool:
        left = read_left(at)
        right = read_right(at)
        if left is None or right is None:
            return False
        a, b = left
        c, d = right
        return relation(a * d, c * b)

    return holds


def _compare_texts(read_left: Reader, relation: _Relation, read_right: Reader) -> Predicate:
    def holds(at: Assignment) -> bool:
        left = read_left(at)
        right = read_right(at)
        return left is not None and right is not None and relation(left, right)

    return holds


def _compare_variables(read_left: Reader, relation: _Relation, read_right: Reader) -> Predicate:
    def by_value(left: str, right: str) -> bool:
        return relation(number_in(left) or left, number_in(right) or right)

    return _compare_texts(read_left, by_value, read_right)


def _lacks(whole: str, part: str) -> bool:
    return part not in whole


# These two are loops, because `all` and `any` on a generator take three times as long.


def _all_of(parts: Sequence[Predicate]) -> Predicate:
    def holds(at: Assignment) -> bool:
        for part in parts:  # noqa: SIM110
            if not part(at):
                return False
        return True

    return parts[0] if len(parts) == 1 else holds


def _any_of(parts: Sequence[Predicate]) -> Predicate:
    def holds(at: Assignment) -> bool:
        for part in parts:  # noqa: SIM110
            if part(at):
                return True
        return False

    return parts[0] if len(parts) == 1 else holds

"""The two sides of a comparison: fields, variables, constants and arithmetic."""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from ils_tui.tracing.conditions.fields import (
    CONDITION_FIELDS,
    Assignment,
    ConditionField,
    OperandKind,
    Ratio,
    Reader,
)
from ils_tui.tracing.conditions.syntax import ConditionError, ConditionText
from ils_tui.tracing.conditions.vocabulary import Vocabulary
from ils_tui.util.errors import BadValue, did_you_mean, quoted
from ils_tui.util.numbers import parse_number

MOMENTS = (OperandKind.BEGINNING, OperandKind.ENDING)

_USUAL_GUESSES = {
    "step": "assignment",
    "number": "assignment",
    "machine": "processor",
    "finish": "end",
    "MT": "end",
    "tardiness": "lateness",
}
"""The field that is meant by a name which is not just misspelt."""


class Operand(NamedTuple):
    """A part of a condition that has a value, and the function that reads it."""

    node: ast.expr
    kind: OperandKind
    read: Reader
    field: ConditionField | None = None
    quotation: str | None = None
    """The text, if it is given in quotes."""


def _add(a: int, b: int, c: int, d: int) -> Ratio:
    return a * d + c * b, b * d


def _subtract(a: int, b: int, c: int, d: int) -> Ratio:
    return a * d - c * b, b * d


def _multiply(a: int, b: int, c: int, d: int) -> Ratio:
    return a * c, b * d


def _divide(a: int, b: int, c: int, d: int) -> Ratio:
    if c == 0:
        raise ZeroDivisionError
    return (a * d, b * c) if c > 0 else (-a * d, -b * c)


_ARITHMETIC: dict[type[ast.operator], Callable[[int, int, int, int], Ratio]] = {
    ast.Add: _add,
    ast.Sub: _subtract,
    ast.Mult: _multiply,
    ast.Div: _divide,
}
"""Each operation on the fractions a/b and c/d."""


@lru_cache(maxsize=1024)
def number_in(text: str) -> Ratio | None:
    """Return the number that a variable's text spells, or None. `1,2` is taken for a list."""
    try:
        return None if "," in text else parse_number(text).as_integer_ratio()
    except BadValue:
        return None


class OperandBuilder:
    """Turns parts of a condition's tree into operands, and refuses all that it does not know."""

    def __init__(self, text: ConditionText, vocabulary: Vocabulary) -> None:
        self._text = text
        self._vocabulary = vocabulary
        self._instance = vocabulary.instance

    def build(self, node: ast.expr) -> Operand:
        """Return the operand that a part of the tree stands for."""
        match node:
            case ast.Name(id=name) if name in self._vocabulary.fields:
                return self._field(node, self._vocabulary.fields[name])
            case ast.Name():
                return self._bare_variable(node)
            case ast.Subscript(value=ast.Name(id="variables"), slice=ast.Constant(value=str(name))):
                return self._variable(node, name)
            case ast.Constant(value=str(text)):
                return Operand(node, OperandKind.TEXT, lambda at: text, quotation=text)
            case ast.Constant(value=bool(truth)):  # as a plug-in's variable spells it
                return Operand(node, OperandKind.TEXT, lambda at: str(truth), quotation=str(truth))
            case ast.Constant(value=int() | float()):
                return self._number(node)
            case ast.UnaryOp(op=ast.UAdd()):
                return self.as_number(self.build(node.operand))
            case ast.UnaryOp(op=ast.USub()):
                return self._negative(node)
            case ast.BinOp() if type(node.op) in _ARITHMETIC:
                return self._arithmetic(node)
        problem = f"{quoted(self._text.spelling(node))} is not a value that a condition knows"
        raise self._text.error(node, problem, "use fields, numbers, text in quotes and + - * /")

    def as_number(self, operand: Operand) -> Operand:
        """Return an operand that reads a number, or raise the error for one that is text."""
        if operand.kind is OperandKind.VARIABLE:
            return Operand(operand.node, OperandKind.NUMBER, self._number_reader(operand))
        if operand.kind is not OperandKind.TEXT:
            return operand
        if operand.quotation is not None:
            problem = f"{quoted(operand.quotation)} is text, but a number is needed here"
            raise self._text.error(operand.node, problem, "write a number or a field unquoted")
        name = self._text.spelling(operand.node)
        remedy = f"compare it with text in quotes, as in {self.example_for(operand)}"
        raise self._text.error(operand.node, f"{name} is text, not a number", remedy)

    def example_for(self, operand: Operand) -> str:
        """Return a sound comparison of a field that holds text."""
        name = self._text.spelling(operand.node)
        if operand.field is None or operand.field.names is None:
            return f"'tie' in {name}"
        first_name = next(iter(operand.field.names(self._instance)), "A")
        return f"{name} == {quoted(first_name)}"

    def _field(self, node: ast.expr, field: ConditionField) -> Operand:
        if not field.has_values(self._instance):
            problem = f"{field.name} has no value for any job of this file"
            raise self._text.error(node, problem, "use another field")
        return Operand(node, field.kind, field.reader(self._instance), field)

    def _bare_variable(self, node: ast.Name) -> Operand:
        name = self._text.spelling(node)
        known = self._vocabulary.variables or ()
        if name not in known and self._is_name_in_file(name):
            remedy = f"put a name in quotes, as in {quoted(name)}"
            raise self._text.error(node, f"{name} is not a field", remedy)
        return self._variable(node, name)

    def _is_name_in_file(self, name: str) -> bool:
        fields = CONDITION_FIELDS.values()
        return any(field.names and name in field.names(self._instance) for field in fields)

    def _variable(self, node: ast.expr, name: str) -> Operand:
        if not self._vocabulary.may_be_variable(name):
            remedy = did_you_mean(
                name, self._vocabulary.listed(), "if it is text, put it in quotes"
            )
            if name in _USUAL_GUESSES:
                remedy = f"did you mean {quoted(_USUAL_GUESSES[name])}?"
            raise self._text.error(node, f"there is no field {quoted(name)}", remedy)

        def read(at: Assignment) -> str | None:
            text = at.variables.get(name)
            return None if text == str(None) else text

        return Operand(node, OperandKind.VARIABLE, read)

    def _number_reader(self, variable: Operand) -> Reader:
        read_text = variable.read
        name = self._text.spelling(variable.node)

        def read(at: Assignment) -> Ratio | None:
            text = read_text(at)
            if text is None:
                return None
            number = number_in(text)
            if number is None:
                problem = f"{name} is {quoted(text)} at assignment {at.number:,}, not a number"
                remedy = f"test {name} != {quoted(text)} first"
                raise self._text.error(variable.node, problem, remedy)
            return number

        return read

    def _number(self, node: ast.expr) -> Operand:
        # The parser's own value is a float, in which 0.1 is not exact.
        try:
            number = parse_number(self._text.spelling(node)).as_integer_ratio()
        except BadValue as error:
            raise self._text.error(node, error.problem, error.remedy) from None
        return Operand(node, OperandKind.NUMBER, lambda at: number)

    def _negative(self, node: ast.UnaryOp) -> Operand:
        read_operand = self.as_number(self.build(node.operand)).read

        def read(at: Assignment) -> Ratio | None:
            number = read_operand(at)
            if number is None:
                return None
            numerator, denominator = number
            return -numerator, denominator

        return Operand(node, OperandKind.NUMBER, read)

    def _arithmetic(self, node: ast.BinOp) -> Operand:
        left = self.as_number(self.build(node.left))
        right = self.as_number(self.build(node.right))
        match node:
            case ast.BinOp(op=ast.Div(), right=ast.Constant(value=0)):
                raise self._text.error(node.right, "this divides by zero", "use another number")
        operation = _ARITHMETIC[type(node.op)]
        read_left = left.read
        read_right = right.read

        def read(at: Assignment) -> Ratio | None:
            first = read_left(at)
            second = read_right(at)
            if first is None or second is None:
                return None
            a, b = first
            c, d = second
            try:
                return operation(a, b, c, d)
            except ZeroDivisionError:
                raise self._division_error(node.right, at.number) from None

        return Operand(node, _kind_of_result(node.op, left.kind, right.kind), read)

    def _division_error(self, divisor: ast.expr, number: int) -> ConditionError:
        problem = f"this divides by zero at assignment {number:,}"
        remedy = f"test {self._text.spelling(divisor)} != 0 first"
        return self._text.error(divisor, problem, remedy)


def _kind_of_result(operator: ast.operator, left: OperandKind, right: OperandKind) -> OperandKind:
    """Return a moment's kind if a length is added to it or taken from it, and else NUMBER."""
    if isinstance(operator, ast.Add | ast.Sub) and right is OperandKind.NUMBER:
        return left
    if isinstance(operator, ast.Add) and left is OperandKind.NUMBER:
        return right
    return OperandKind.NUMBER

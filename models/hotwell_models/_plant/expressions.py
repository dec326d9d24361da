"""Evaluates a Pyomo expression in another arithmetic: NumPy's for all steps at once, or CasADi's."""

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from pyomo.core.expr import numeric_expr

Expr = Any
"""A Pyomo expression, variable or parameter, or a number. Pyomo ships no types."""

_OPERATIONS: tuple[tuple[type, Callable[[Any, Any], Any]], ...] = (
    (numeric_expr.SumExpression, operator.add),
    (numeric_expr.ProductExpression, operator.mul),
    (numeric_expr.DivisionExpression, operator.truediv),
    (numeric_expr.PowExpression, operator.pow),
)


def evaluate(node: Expr, leaf: Callable[[Expr], Any], absolute: Callable[[Expr, Any], Any] | None = None) -> Any:
    """`leaf` gives each variable's and parameter's value; `absolute(argument, its value)` replaces `abs`."""
    if isinstance(node, int | float):
        return float(node)
    if not node.is_expression_type():
        return float(node.value) if node.is_constant() else leaf(node)
    arguments = [evaluate(argument, leaf, absolute) for argument in node.args]
    if isinstance(node, numeric_expr.NegationExpression):
        return -arguments[0]
    if isinstance(node, numeric_expr.AbsExpression):
        return absolute(node.args[0], arguments[0]) if absolute else abs(arguments[0])
    for kind, operation in _OPERATIONS:
        if isinstance(node, kind):
            return reduce(operation, arguments) if arguments else 0.0
    raise TypeError(f"cannot evaluate {type(node).__name__}")

"""The one way in for a formula, in plain text or in TeX between dollars. None is run as code."""

import re
from collections.abc import Collection, Mapping

import sympy

from lifelib.expressions import tree
from lifelib.expressions.functions import CONSTANTS
from lifelib.expressions.symbolic import to_sympy
from lifelib.expressions.text import read_text, spell
from lifelib.expressions.tree import Formula
from lifelib.limits import MAX_FORMULA_DEPTH, MAX_FORMULA_LENGTH

__all__ = ["argument", "cases", "is_tex", "names", "parse", "read", "spell"]


def is_tex(text: str) -> bool:
    return text.lstrip().startswith(("$", "\\[", "\\(", "\\begin"))


def read(text: str, known: Collection[str] = (), functions: Collection[str] = ()) -> Formula:
    """In TeX, a `known` name before a bracket is a factor, and one of `functions` is applied."""
    if not isinstance(text, str) or not text.strip():
        raise ValueError("a formula must be text, such as '1 - exp(-x)'")
    if len(text) > MAX_FORMULA_LENGTH:
        raise ValueError(f"the formula is past the limit of {MAX_FORMULA_LENGTH:,} characters")
    if not is_tex(text):
        return Formula(read_text(text))
    from lifelib.expressions.tex import read_tex  # Lark is slow to load

    formula = read_tex(text, known, functions)
    if tree.depth(formula.tree) > MAX_FORMULA_DEPTH:
        raise tree.too_deep(text)
    return formula


def cases(text: str) -> list[str]:
    """The text of each case of a formula that has several."""
    if not is_tex(text) or len(text) > MAX_FORMULA_LENGTH:
        return [text]
    from lifelib.expressions import tex

    return tex.cases(text)


def argument(text: str) -> str:
    """The variable that a label such as "f(t; a) =" names, if there is one."""
    return read(text, (), ("G", "Gbar")).argument


def _of_a_model(text: str, known: Collection[str] = ()) -> tree.Node:
    """Papers write a baseline's cdf as G(x), and its survival function with a bar."""

    def bare(node: tree.Node) -> tree.Node:
        if node.text == "G" and node.op == "call" and len(node.args) == 1:
            return tree.name("G") if node.args[0].op == "name" else node
        if node.text == "Gbar":
            return tree.add(tree.number(1), tree.negative(bare(node._replace(text="G"))))
        return node

    formula = read(text, known, ("G", "Gbar")).tree
    return tree.mapped(formula, bare) if is_tex(text) else formula


def parse(text: str, symbols: Mapping[str, sympy.Expr]) -> sympy.Expr:
    """The expression that `text` writes, with each name replaced by its entry in `symbols`."""
    scope = {spell(name): sympy.sympify(s, strict=True) for name, s in symbols.items()}
    return to_sympy(_of_a_model(text, scope.keys() - {"G"}), scope)


def names(text: str) -> list[str]:
    """The free names in `text`, in order of first appearance, without the constants."""
    found = [n for n in tree.free_names(_of_a_model(text)) if n not in (*CONSTANTS, "inf")]
    return [re.sub("^lam_", "lambda_", name) for name in found] if is_tex(text) else found

"""What parsed TeX means: which letters are functions, and how far each one reaches."""

import re
from collections.abc import Collection
from typing import Any, NamedTuple

from lark import Token, Tree

from lifelib.expressions import tree
from lifelib.expressions.functions import FUNCTIONS, OPERATORS
from lifelib.expressions.text import checked_number, read_text
from lifelib.expressions.tree import FormulaError, Node, call, name, number, over, plain, times

ONE = number(1)
MINUS_ONE = tree.negative(ONE)
# These need no brackets around a simple argument.
_OPERATOR_NAMES = re.compile(r"exp|log|ln|(arc)?(sin|cos|tan)h?|cot|sec|csc")
# (letter, whether it has a subscript, arguments): the function, and the order of its arguments.
# The subscript comes last.
_LETTERS = {
    ("Gamma", False, 1): ("gamma", 0),
    ("Gamma", False, 2): ("uppergamma", 0, 1),
    ("gamma", False, 2): ("lowergamma", 0, 1),
    ("Phi", False, 1): ("Phi", 0),
    ("B", False, 2): ("beta", 0, 1),
    ("beta", False, 2): ("beta", 0, 1),
    ("Beta", False, 2): ("beta", 0, 1),
    ("B", True, 2): ("lowerbeta", 0, 1, 2),
    ("B", False, 3): ("lowerbeta", 1, 2, 0),
    ("B", True, 3): ("lowerbeta", 1, 2, 0),
    ("psi", False, 1): ("digamma", 0),
    ("Psi", False, 1): ("digamma", 0),
    ("psi", True, 1): ("polygamma", 1, 0),
    ("zeta", False, 1): ("zeta", 0),
    ("zeta", False, 2): ("zeta", 0, 1),
    ("W", False, 1): ("lambertw", 0),
    ("W", True, 1): ("lambertw", 0, 1),
    ("Li", True, 1): ("polylog", 1, 0),
    ("E", True, 1): ("expint", 1, 0),
    ("K", True, 1): ("besselk", 1, 0),
    ("I", True, 1): ("besseli", 1, 0),
    ("I", True, 2): ("regularised beta", 0, 1, 2),
    ("I", False, 3): ("regularised beta", 1, 2, 0),
    ("I", True, 3): ("regularised beta", 1, 2, 0),
    ("phi", False, 1): ("normal density", 0),
}
# What a superscript −1 makes of a function, where it means the inverse.
_INVERSES = {
    "Phi": "Phiinv(a)",
    "erf": "Phiinv((1 + a)/2)/sqrt(2)",
    "erfc": "Phiinv(1 - a/2)/sqrt(2)",
    "lowergamma": "gammaincinv(a, b/gamma(a))",
    "uppergamma": "gammaincinv(a, 1 - b/gamma(a))",
    "lowerbeta": "betaincinv(a, b, c/beta(a, b))",
    "regularised beta": "betaincinv(a, b, c)",
}


class Factor(NamedTuple):
    """An atom with its scripts. `items` are those of a bracket, `symbol` a letter or a word."""

    items: tuple[Node, ...] = ()
    symbol: Token | None = None
    is_bracket: bool = False
    before_semicolon: int = 0
    below: tuple[Node, ...] = ()
    above: Node | None = None
    order: Node | None = None  # a superscript in brackets
    marks: str = ""
    factorials: int = 0


def two_readings(first: Node, second: Node) -> FormulaError:
    both = f"it can be read as {plain(first)} or as {plain(second)}: add brackets"
    return tree.error(plain(first), both)


def _subscript(parts: tuple[Node, ...]) -> str | None:
    """The subscript as part of a name, if it is only letters and digits."""
    leaves = [leaf for part in parts for leaf in (part.args if part.op == "*" else (part,))]
    simple = all(leaf.op in ("name", "number") and leaf.text.isalnum() for leaf in leaves)
    return "".join(leaf.text for leaf in leaves) if simple else None


class Meaning:
    def __init__(
        self, text: str, known: Collection[str], functions: Collection[str], tokens: list[Token]
    ) -> None:
        self.text, self.known, self.functions = text, known, functions
        # A letter that also stands alone is a parameter, though nothing has said so.
        after = [*(token.type for token in tokens[1:]), "", ""]
        self.alone = {
            str(token)
            for i, token in enumerate(tokens)
            if token.type == "NAME"
            and after[i] not in ("_OPEN", "_OPEN_BRACE", "_UNDER", "_HAT", "PRIME")
            and after[i : i + 2] != ["_CLOSE_BRACE", "_UNDER"]  # an equation editor's {W}_{-1}
        }

    def sum(self, syntax: Tree) -> Node:
        terms, sign = [], "+"
        for part in syntax.children:
            if isinstance(part, Token):
                sign = part
            else:
                terms.append(
                    tree.negative(self.product(part)) if sign == "-" else self.product(part)
                )
        return tree.add(*terms)

    def product(self, syntax: Tree) -> Node:
        factors: list[Node] = []
        divides = negated = False
        for part in syntax.children:
            if isinstance(part, Token):
                divides, negated = (
                    part.type == "SLASH" or part.type == "SIGN" and divides,
                    part == "-",
                )
                continue
            first, *rest = self.run(part)
            first = tree.negative(first) if negated else first
            if divides and rest:
                top = times(*factors)
                raise two_readings(over(top, times(first, *rest)), times(over(top, first), *rest))
            factors += [Node("inv", (first,))] if divides else [first, *rest]
        return times(*factors)

    def run(self, syntax: Tree) -> list[Node]:
        parts: list[Any] = list(syntax.children)
        last = [Factor((self.operator(parts.pop()),))] if parts[-1].data == "operator" else []
        for before, after in zip(parts, parts[1:], strict=False):
            self.refuse_split_number(before, after)
        pending, found = [*map(self.factor, parts), *last][::-1], []
        while pending:
            found.append(self.applied(pending))
        return found

    def refuse_split_number(self, before: Tree, after: Tree) -> None:
        """TeX sets x^10 as x¹0, which no author means."""
        script: Any = before.children[-1]
        atom: Any = after.children[0]
        if script.data == "above" and script.children[0].data == "digit" and atom.data == "number":
            digit, more = script.children[0].children[0], "".join(atom.children)
            if atom.children[0].start_pos == digit.start_pos + 1:
                both = f"it can be read as ^{{{digit}{more}}} or as ^{{{digit}}}*{more}: add braces"
                raise tree.error(self.text[digit.start_pos - 1 :], both)

    def factor(self, syntax: Tree) -> Factor:
        atom, *scripts = syntax.children
        return self.scripted(self.atom(atom), scripts)

    def scripted(self, factor: Factor, scripts: list[Any]) -> Factor:
        for script in scripts:
            part = script.children[0]
            if script.data == "mark":
                mark = {"'": "_prime", "+": "", "-": ""}.get(part, "_star")
                factor = factor._replace(marks=factor.marks + mark)
            elif script.data == "factorial":
                factor = factor._replace(factorials=factor.factorials + 1)
            elif script.data == "label":  # {i, j}, or the rank in {i:n}
                words = part.partition(":")[0].strip("()").split(",")
                factor = factor._replace(
                    below=tuple(number(w) if w.isdigit() else name(w) for w in words)
                )
            elif script.data == "below":
                factor = factor._replace(
                    below=self.atom(part).items or (self.value(self.atom(part)),)
                )
            else:
                if factor.above is not None or factor.factorials:
                    factor = Factor((self.value(factor),))
                inner = self.atom(part)
                factor = factor._replace(above=self.value(inner))
                factor = factor._replace(order=factor.above if inner.is_bracket else None)
        return factor

    def atom(self, syntax: Any) -> Factor:
        parts = syntax.children
        match syntax.data:
            case "symbol":
                return Factor(symbol=parts[0])
            case "number" | "digit":
                if not re.fullmatch(r"\d+\.?\d*|\.\d+", digits := "".join(parts)):
                    raise tree.error(self.text[parts[0].start_pos :], "this is no number")
                return Factor((checked_number(digits),))
            case "bracket":
                items = tuple(self.item(part) for part in parts[::2])
                stops = [i for i, mark in enumerate(parts[1::2], 1) if mark != ","]
                return Factor(items, None, True, (stops or [len(items)])[0])
            case "group":  # braces around a single thing change nothing
                inner = parts[0]
                while inner.data in ("sum", "product", "run") and len(inner.children) == 1:
                    inner = inner.children[0]
                if inner.data == "factor" and (found := self.factor(inner)).above is None:
                    return found
                return Factor((self.sum(parts[0]),))
            case "integral":
                return Factor((self.integral(parts),))
        values = [self.sum(p) if p.data == "sum" else self.value(self.atom(p)) for p in parts]
        if syntax.data == "radical" and len(values) == 2:
            return Factor((tree.power(values[1], over(ONE, values[0])),))
        function = {"radical": "sqrt", "bars": "abs", "binomial": "binomial"}.get(syntax.data)
        return Factor((call(function, *values) if function else over(*values),))

    def item(self, syntax: Any) -> Node:
        if syntax.data == "keyword":
            return Node("keyword", (self.sum(syntax.children[1]),), str(syntax.children[0]))
        return self.sum(syntax)

    def named(self, factor: Factor) -> Node:
        word = f"{factor.symbol}{factor.marks}"
        if not factor.below:
            return name(word)
        if (subscript := _subscript(factor.below)) is None:
            return Node("index", factor.below, word)
        return name(word + subscript if word + subscript in self.known else f"{word}_{subscript}")

    def value(self, factor: Factor) -> Node:
        if factor.symbol is not None:
            node = self.named(factor)
        elif len(factor.items) > 1 or factor.items[0].op == "keyword":
            listed = f"({', '.join(map(plain, factor.items))})"
            raise tree.error(listed, "no known function takes these arguments: define it in 'let:'")
        elif factor.marks or len(factor.below) > 1:
            raise tree.error(plain(factor.items[0]), "only a letter can have this mark")
        else:
            node = call("rising", *factor.items, *factor.below) if factor.below else factor.items[0]
        return self.raised(node, factor)

    def raised(self, node: Node, factor: Factor) -> Node:
        node = node if factor.above is None else tree.power(node, factor.above)
        if factor.factorials > 1:
            raise tree.error(plain(node), "write a double factorial with the gamma function")
        return call("factorial", node) if factor.factorials else node

    def applied(self, pending: list[Factor]) -> Node:
        """The next factor of a run, with its argument if it is a function."""
        head = pending.pop()
        if head.symbol is None or not pending:
            return self.value(head)
        if head.symbol.type == "WORD" and _OPERATOR_NAMES.fullmatch(head.symbol):
            return self.elementary(head, pending)
        if pending[-1].is_bracket and (found := self.function(head, pending[-1])):
            return self.raised(found, pending.pop())
        return self.value(head)

    def elementary(self, head: Factor, pending: list[Factor]) -> Node:
        word, exponent = str(head.symbol), head.above
        if exponent == MINUS_ONE and f"a{word}" in FUNCTIONS:
            word, exponent = f"a{word}", None

        def of(argument: Node) -> Node:
            node = call(word, argument)
            node = over(node, call(word, head.below[0])) if head.below else node
            return node if exponent is None else tree.power(node, exponent)

        if pending[-1].is_bracket:
            bracket = pending.pop()
            inside = self.value(bracket._replace(above=None))
            if bracket.above is None:
                return of(inside)
            readings = tree.power(of(inside), bracket.above), of(tree.power(inside, bracket.above))
            if word != "exp":
                raise two_readings(*readings)
            return readings[0]
        argument = self.applied(pending)
        if pending and not self.starts_afresh(pending[-1]):
            after = self.applied(pending)
            raise two_readings(of(times(argument, after)), times(of(argument), after))
        return of(argument)

    def starts_afresh(self, factor: Factor) -> bool:
        """Whether no reader would take this factor into the argument of a logarithm before it."""
        if factor.symbol is not None:
            return bool(factor.symbol.type == "WORD" and _OPERATOR_NAMES.fullmatch(factor.symbol))
        return factor.items[0].op == "call" and factor.items[0].text in OPERATORS

    def function(self, head: Factor, bracket: Factor) -> Node | None:
        """The call that a symbol and a bracket make, or None if they are a product."""
        assert head.symbol is not None
        letter, args, exponent = str(head.symbol), bracket.items, head.above
        whole, is_word = self.named(head).text, head.symbol.type == "WORD"
        own = next((n for n in (whole, letter + head.marks) if n in self.functions), None)
        if own and (len(args) > 1 or is_word or not {own, whole} & {*self.known}):
            later = args[bracket.before_semicolon :]  # the parameters in F(x; a, b) go unsaid
            kept = (a for a in later if a.op != "name")
            node = call(own, *head.below * (own != whole), *args[: bracket.before_semicolon], *kept)
            if exponent == MINUS_ONE and own in ("F", "G"):
                return node._replace(text="Q" if own == "F" else "Ginv")
            if exponent == MINUS_ONE:
                return _inverse(own, node.args)
        elif (
            len(args) == 1
            and not is_word
            and (whole in self.known or letter in self.alone and letter != "Gamma")
        ):
            return None
        elif letter in ("psi", "Psi") and len(args) == 1 and (head.marks or head.order):
            order = head.order or number(head.marks.count("_prime"))
            node, exponent = call("polygamma", order, *args), None if head.order else exponent
        elif not head.marks and (row := _LETTERS.get((letter, bool(head.below), len(args)))):
            args = tuple((*args, *head.below)[int(i)] for i in row[1:])
            if exponent == MINUS_ONE and row[0] not in ("gamma", "beta"):
                return _inverse(str(row[0]), args)
            node = _special(str(row[0]), *args)
        elif is_word and (letter in FUNCTIONS or letter in OPERATORS or len(letter) > 1):
            if whole in self.known and len(args) == 1:
                return None
            if exponent == MINUS_ONE:
                return _inverse(whole, args)
            node = call(whole, *args)
        else:
            return None
        return node if exponent is None else tree.power(node, exponent)

    def operator(self, syntax: Tree) -> Node:
        parts: list[Any] = list(syntax.children)
        sign, body = parts[0], self.product(parts[-1])
        if sign.type == "DERIVATIVE":
            return call("diff", body, name(str(sign)))
        _, _, _, _, below, last, *_ = self.scripted(Factor(), parts[1:-1])
        place = self.text[sign.start_pos :]
        if sign == r"\lim":
            if len(below) != 2 or below[0].op != "name":
                raise tree.error(place, r"write a limit as \lim_{x \to a}")
            return call("limit", body, *below)
        first = next((b.args[0] for b in below if b.op == "keyword"), None)
        if first is None and last is None:  # over the sample
            below, first, last = below or (name("i"),), ONE, name("n")
        if first is None or any(b.op not in ("name", "keyword") for b in below):
            raise tree.error(place, rf"write its range as {sign}_{{k=0}}^{{n}}")
        for index in reversed(below):
            first = index.args[0] if index.args else first
            kind = "sum" if sign == r"\sum" else "product"
            body = call(kind, body, name(index.text), first, last or name("inf"))
        return body

    def integral(self, parts: list[Any]) -> Node:
        variable = parts.pop()
        body = self.sum(parts.pop()) if parts and parts[-1].data == "sum" else ONE
        ends = self.scripted(Factor(), parts)
        if len(ends.below) != 1 or ends.above is None:
            raise tree.error(plain(body), r"give its integral both ends, as in \int_0^\infty")
        return call("integral", body, name(str(variable)), ends.below[0], ends.above)


def _inverse(function: str, args: tuple[Node, ...]) -> Node:
    values = dict(zip("abc", args, strict=False))
    formula = read_text(_INVERSES[function]) if function in _INVERSES else None
    if formula is None or {*tree.free_names(formula)} != {*values} or len(args) > 3:
        problem = "a power of −1 may be its inverse or its reciprocal: use root(...) or a fraction"
        raise tree.error(plain(call(function, *args)), problem)
    return tree.mapped(formula, lambda n: values[n.text] if n.op == "name" else n)


def _special(function: str, *args: Node) -> Node:
    if function == "regularised beta":
        return over(call("lowerbeta", *args), call("beta", *args[:2]))
    if function == "normal density":
        kernel = call("exp", tree.negative(over(tree.power(args[0], number(2)), number(2))))
        return over(kernel, call("sqrt", times(number(2), name("pi"))))
    return call(function, *args)

"""From the syntax of a TeX formula to its tree: how far each sign, slash and function reaches.

`letters.py` says what each letter stands for.
"""

import re

from lark import Tree

from lifelib.expressions import tree
from lifelib.expressions.choices import Choices
from lifelib.expressions.functions import FUNCTIONS, OPERATORS
from lifelib.expressions.tex.letters import MINUS_ONE, ONE, Factor, Letters
from lifelib.expressions.tex.source import Source
from lifelib.expressions.tex.tokens import Token
from lifelib.expressions.text import checked_number
from lifelib.expressions.tree import FormulaError, Node, call, name, number, over, times
from lifelib.expressions.vocabulary import TIMES, Vocabulary

# These need no brackets around a simple argument.
_OPERATOR_NAMES = re.compile(r"exp|log|ln|(arc)?(sin|cos|tan)h?|cot|sec|csc")


# What a sign as a superscript adds to a name. The + of 0^+ adds nothing, and any other is a star.
_MARKS = {"'": "_prime", "+": "", "-": ""}
_FUNCTION_OF_RULE = {"radical": "sqrt", "bars": "abs", "binomial": "binomial"}


def branches(syntax: Tree) -> list[Tree]:
    """Give the children of a rule that are rules themselves."""
    return [child for child in syntax.children if isinstance(child, Tree)]


def _tokens(syntax: Tree) -> list[Token]:
    return [child for child in syntax.children if isinstance(child, Token)]


def _label(text: str) -> tuple[Node, ...]:
    """Read a subscript such as {i, j}. Of an order statistic's {i:n}, only the rank counts."""
    words = text.partition(":")[0].strip("()").split(",")
    return tuple(number(word) if word.isdigit() else name(word) for word in words)


def _ends_in_split_number(before: Tree, after: Tree) -> bool:
    """Whether one factor has a lone digit for its exponent, and the next is the digits after it."""
    script, (atom, *scripts) = branches(before)[-1], branches(after)
    if script.data != "above" or atom.data != "number" or scripts:
        return False
    [exponent] = branches(script)
    if exponent.data != "digit":
        return False
    return _tokens(atom)[0].start_pos == _tokens(exponent)[0].start_pos + 1


def _mentions(node: Node, index: str) -> bool:
    """Whether an index is free in it, on the line or in a subscript."""
    return any(n == index or n.partition("_")[2] == index for n in _unbound(node, index))


def _unbound(node: Node, index: str) -> list[str]:
    """List the names in a tree, but for those within a sum or the like over this index."""
    if tree.bound_by(node) == index:
        return []
    return [node.text] if node.op == "name" else [n for a in node.args for n in _unbound(a, index)]


def _is_operator_name(symbol: Token | None) -> bool:
    return symbol is not None and symbol.type == "WORD" and bool(_OPERATOR_NAMES.fullmatch(symbol))


class Meaning:
    """Builds the tree of a formula from its syntax. Every doubt goes to the `choices`.

    Most methods are named after the rule of lines.lark that they read. A "run" is a row of factors
    with no sign between them.
    """

    def __init__(
        self, source: Source, vocabulary: Vocabulary, choices: Choices, tokens: list[Token]
    ) -> None:
        self.source, self.choices = source, choices
        self.letters = Letters(source, vocabulary, choices, tokens)

    def quote(self, first: Factor, last: Factor | None = None) -> str:
        return self.letters.quote(first, last)

    def quote_syntax(self, syntax: Tree) -> str:
        return self.source.quote(syntax.meta.start_pos, syntax.meta.end_pos)

    def error(self, factor: Factor, problem: str) -> FormulaError:
        return self.source.error(factor.start, problem)

    def sum(self, syntax: Tree) -> Node:
        terms: list[Node] = []
        is_negative = False
        for part in syntax.children:
            if not isinstance(part, Tree):
                is_negative = part == "-"
                continue
            term = self.product(part)
            if is_negative:
                term = tree.negative(term)
            if terms and (longer := self.taken_into_sum(terms[-1], term, syntax)):
                terms[-1] = longer
            else:
                terms.append(term)
        return tree.add(*terms)

    def taken_into_sum(self, before: Node, term: Node, syntax: Tree) -> Node | None:
        """Give the sum `before` with this term in its body, if that is chosen, or else None.

        It can be chosen only if the term has that sum's index, as in Σ a_i − b_i.
        """
        index = tree.bound_by(before) if before.text == "sum" else None
        if index is None or not _mentions(term, index):
            return None
        longer = before._replace(args=(tree.add(before.args[0], term), *before.args[1:]))
        options = [tree.add(before, term), longer]
        chosen = self.choices.pick("guess", self.quote_syntax(syntax), options, usual=True)
        return longer if chosen is longer else None

    def product(self, syntax: Tree) -> Node:
        factors: list[Node] = []
        divides = negated = False
        for part in syntax.children:
            if isinstance(part, Token):
                if part.type != "SIGN":  # the sign of a/-b leaves the slash in force
                    divides = part.type == "SLASH"
                negated = part == "-"
                continue
            first, *rest = self.run(part)
            run = [tree.negative(first) if negated else first, *rest]
            if not divides:
                factors += run
                continue
            options = [  # of a/bc: the slash may reach over any number of the factors
                Node("*", (*factors, Node("inv", (times(*run[:cut]),)), *run[cut:]))
                for cut in range(len(run), 0, -1)
            ]
            factors = list(self.choices.pick("grouping", self.quote_syntax(syntax), options).args)
        return times(*factors)

    def run(self, syntax: Tree) -> list[Node]:
        """Read factors that stand side by side. A function among them takes its argument."""
        parts = branches(syntax)
        last = []
        if parts[-1].data == "operator":
            place = parts[-1].meta
            last = [Factor((self.operator(parts.pop()),), start=place.start_pos, end=place.end_pos)]
        factors: list[Factor] = []
        for i, part in enumerate(parts):
            if i and (joined := self.split_number(factors[-1], parts[i - 1], part)):
                factors[-1] = joined
            else:
                factors.append(self.factor(part))
        pending = [*factors, *last][::-1]  # the next is last, so that it can be popped
        found = []
        while pending:
            found.append(self.applied(pending))
        return found

    def split_number(self, factor: Factor, before: Tree, after: Tree) -> Factor | None:
        """Give the factor with the whole exponent of x^10, which TeX sets as x¹0, if so chosen."""
        if not _ends_in_split_number(before, after):
            return None
        [exponent], more = branches(branches(before)[-1]), self.factor(after)
        digits = [*_tokens(exponent), *_tokens(branches(after)[0])]
        joined = factor._replace(above=self.number(digits), end=more.end)
        options = [self.value(joined), times(self.value(factor), self.value(more))]
        chosen = self.choices.pick("grouping", self.quote(joined), options)
        return joined if chosen is options[0] else None

    def factor(self, syntax: Tree) -> Factor:
        atom, *scripts = branches(syntax)
        bare = self.atom(atom)._replace(start=syntax.meta.start_pos, end=syntax.meta.end_pos)
        return self.scripted(bare, scripts)

    def scripted(self, factor: Factor, scripts: list[Tree]) -> Factor:
        """Attach to a factor the subscripts, superscripts, marks and factorials that follow it."""
        for script in scripts:
            match script.data, script.children[0]:
                case "mark", Token() as sign:
                    factor = factor._replace(marks=factor.marks + _MARKS.get(sign, "_star"))
                case "tag", word:
                    factor = factor._replace(tag=str(word))
                case "factorial", _:
                    factor = factor._replace(factorials=factor.factorials + 1)
                case "label", text:
                    factor = factor._replace(below=_label(str(text)))
                case "below", Tree() as argument:
                    inner = self.atom(argument)
                    factor = factor._replace(below=inner.items or (self.value(inner),))
                case "above", Tree() as argument:
                    factor = self.with_superscript(factor, argument)
        return factor

    def with_superscript(self, factor: Factor, argument: Tree) -> Factor:
        if factor.above is not None or factor.factorials:  # it applies to all that is before it
            if factor.symbol is None and not factor.items:  # the ends of a sum or an integral
                raise self.error(factor, "it can have only one upper end")
            factor = Factor((self.value(factor),), start=factor.start, end=factor.end)
        inner = self.atom(argument)
        above = self.value(inner)
        return factor._replace(above=above, order=above if inner.is_bracket else None)

    def number(self, digits: list[Token]) -> Node:
        if not re.fullmatch(r"\d+\.?\d*|\.\d+", text := "".join(digits)):
            raise self.source.error(digits[0].start_pos, "this is no number")
        return checked_number(text)

    def atom(self, syntax: Tree) -> Factor:
        parts = branches(syntax)
        match syntax.data:
            case "symbol":
                [symbol] = _tokens(syntax)
                return Factor(symbol=symbol, start=symbol.start_pos, end=symbol.end_pos)
            case "number" | "digit":
                return Factor((self.number(_tokens(syntax)),))
            case "bracket":
                return Factor(tuple(self.item(part) for part in parts), is_bracket=True)
            case "group":
                return self.group(parts[0])
            case "integral":
                return Factor((self.integral(syntax),))
        values = [self.sum(p) if p.data == "sum" else self.value(self.atom(p)) for p in parts]
        match syntax.data, values:
            case "fraction", [top, bottom]:
                return Factor((over(top, bottom),))
            case "radical", [degree, radicand]:
                return Factor((tree.power(radicand, over(ONE, degree)),))
        return Factor((call(_FUNCTION_OF_RULE[syntax.data], *values),))

    def group(self, content: Tree) -> Factor:
        """Read what stands in braces. Around a single factor they change nothing."""
        inner = content
        while inner.data in ("sum", "product", "run") and len(inner.children) == 1:
            [inner] = branches(inner)
        if inner.data == "factor" and (found := self.factor(inner)).above is None:
            return found
        return Factor((self.sum(content),))

    def item(self, syntax: Tree) -> Node:
        if syntax.data == "keyword":
            [key], [value] = _tokens(syntax), branches(syntax)
            return Node("keyword", (self.sum(value),), str(key))
        return self.sum(syntax)

    def value(self, factor: Factor) -> Node:
        """Give the tree of a factor that is not applied to anything."""
        if factor.symbol is not None:
            node = self.raised(self.letters.named(factor), factor)
            if factor.order is not None and not factor.order.args and factor.symbol != "e":
                return self.choices.guess(self.quote(factor), node)  # a^{(k)} may be only a name
            return node
        if len(factor.items) > 1 or factor.items[0].op == "keyword":
            raise self.error(factor, "no known function takes these arguments: define it in 'let:'")
        if factor.marks or factor.tag or len(factor.below) > 1:
            raise self.error(factor, "only a letter can have this mark")
        node = call("rising", *factor.items, *factor.below) if factor.below else factor.items[0]
        return self.raised(node, factor)

    def raised(self, node: Node, factor: Factor) -> Node:
        """Give a tree the exponent and the factorial of this factor."""
        node = node if factor.above is None else tree.power(node, factor.above)
        if factor.factorials > 1:
            raise self.error(factor, "write a double factorial with the gamma function")
        return call("factorial", node) if factor.factorials else node

    def applied(self, pending: list[Factor]) -> Node:
        """Take the next factor of a run, with its argument if it is a function."""
        head = pending.pop()
        if _is_operator_name(head.symbol):
            if not pending:
                raise self.error(head, "its argument is missing: put it in brackets")
            return self.elementary(head, pending)
        if head.symbol is not None and pending and pending[-1].is_bracket:
            bracket = pending[-1]
            if found := self.letters.applied(head, bracket):
                return self.call_or_product(head, pending.pop(), found)
            if len(bracket.items) > 1 and not bracket.below:
                raise self.error(head, "unknown function: define it in 'let:'")
        return self.value(head)

    def call_or_product(self, head: Factor, bracket: Factor, applied: Node) -> Node:
        """Choose how to read G(1 − G): a function of the time may stand without it, as a factor."""
        node = self.raised(applied, bracket)
        forms = self.letters.functions.get(self.letters.whole_name(head) or "", ())
        is_sum = len(bracket.items) == 1 and bracket.items[0].op == "+"
        if not is_sum or not any(len(form) == 1 and form[0] in TIMES for form in forms):
            return node
        product = times(self.value(head), self.value(bracket))
        options = [product, node] if head.symbol in self.letters.alone else [node, product]
        return self.choices.pick("grouping", self.quote(head, bracket), options, usual=True)

    def elementary(self, head: Factor, pending: list[Factor]) -> Node:
        """Apply exp, log or the like. Without brackets, its argument may end at any factor."""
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
            options = [tree.power(of(inside), bracket.above), of(tree.power(inside, bracket.above))]
            piece = self.quote(head, bracket)
            return self.choices.pick("grouping", piece, options, usual=word == "exp")
        last = pending[-1]
        run = [self.applied(pending)]
        while pending and not self.starts_afresh(pending[-1]):
            last = pending[-1]
            run.append(self.applied(pending))
        options = [times(of(times(*run[:cut])), *run[cut:]) for cut in range(len(run), 0, -1)]
        return self.choices.pick("grouping", self.quote(head, last), options)

    def starts_afresh(self, factor: Factor) -> bool:
        """Whether no reader would take this factor into the argument of a logarithm before it."""
        if factor.symbol is not None:
            return _is_operator_name(factor.symbol)
        return factor.items[0].op == "call" and factor.items[0].text in OPERATORS

    def operator(self, syntax: Tree) -> Node:
        """Read a sum, a product, a limit or a derivative, with all that it applies to."""
        [sign] = _tokens(syntax)
        *scripts, product = branches(syntax)
        body = self.product(product)
        if sign.type == "DERIVATIVE":
            return call("diff", body, name(str(sign)))
        ends = self.scripted(Factor(start=sign.start_pos), scripts)
        if sign == r"\lim":
            if len(ends.below) != 2 or ends.below[0].op != "name":
                raise self.error(ends, r"write a limit as \lim_{x \to a}")
            return call("limit", body, *ends.below)
        if sign == r"\sum" or body.op != "*":
            return self.over_range(sign, ends, body)
        options = self.reaches_of_product(sign, ends, body)
        return self.choices.pick("grouping", self.quote_syntax(syntax), options, usual=True)

    def reaches_of_product(self, sign: Token, ends: Factor, body: Node) -> list[Node]:
        """List the readings of a Π, which may end at any factor after the last with its index."""
        whole, factors = self.over_range(sign, ends, body), body.args
        index = whole.args[1].text
        last = max((i for i, part in enumerate(factors) if _mentions(part, index)), default=0)
        shorter = [
            times(self.over_range(sign, ends, times(*factors[:cut])), *factors[cut:])
            for cut in range(len(factors) - 1, last, -1)
            if factors[cut].op != "inv"
        ]
        return [whole, *shorter]

    def over_range(self, sign: Token, ends: Factor, body: Node) -> Node:
        """Make the sum or the product of `body`, over each index that stands below the sign."""
        indices, last = ends.below, ends.above or name("inf")
        first = next((index.args[0] for index in indices if index.op == "keyword"), None)
        if first is None and ends.above is None:  # over the sample
            indices = indices or (name("i"),)
            first, last = ONE, name("n")
        if first is None or not {index.op for index in indices} <= {"name", "keyword"}:
            raise self.error(ends, rf"write its range as {sign}_{{k=0}}^{{n}}")
        operator = "sum" if sign == r"\sum" else "product"
        for index in reversed(indices):
            if index.op == "keyword":  # in {i, j = 0}, i starts where j does
                first = index.args[0]
            body = call(operator, body, name(index.text), first, last)
        return body

    def integral(self, syntax: Tree) -> Node:
        parts, variable = branches(syntax), _tokens(syntax)[-1]
        body = self.sum(parts.pop()) if parts and parts[-1].data == "sum" else ONE
        ends = self.scripted(Factor(start=syntax.meta.start_pos), parts)
        if ends.above is None and all(part.op == "name" for part in ends.below):
            whole = call("integral", body, name(str(variable)), number(0), name("inf"))
            return self.choices.guess(self.quote_syntax(syntax), whole)  # over all lifetimes
        if len(ends.below) != 1 or ends.above is None:
            raise self.error(ends, r"give its integral both ends, as in \int_0^\infty")
        return call("integral", body, name(str(variable)), ends.below[0], ends.above)

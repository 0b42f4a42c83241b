"""What a paper's subscripts, hats and lists of parameters stand for.

The result is the formula "as read": w(x_i) where the paper has w_i, and F(x) for its F(x; θ).
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from lifelib.claims.truth.abbreviations import Abbreviations
from lifelib.claims.truth.theory import LETTERS
from lifelib.expressions import tree
from lifelib.expressions.choices import Choices
from lifelib.expressions.tex.tokens import GREEK
from lifelib.expressions.text import read_text
from lifelib.expressions.tree import Node, call, name
from lifelib.expressions.vocabulary import TIMES

DATA = ("x", "t", "y", "X", "T", "Y")  # with a subscript, an observation
OWN_FUNCTIONS = (*LETTERS.values(), "Fbar")
_COUNTERS = "ijklmnrs"  # an argument of such a name is what a subscript gives
_OF_THE_BASELINE = {"F_G": "G", "f_G": "g", "S_G": "Gbar", "Q_G": "Ginv"}
# What papers usually mean by a name that they have not defined
_CUSTOMS = {
    r"([fFS])": r"\1(x)",
    r"mu": "moment(1)",
    r"mu_prime_([1-4])": r"moment(\1)",
    r"mu_([2-4])": r"central_moment(\1)",
    r"[xt]bar|[XT]bar": "sum(x[i], i, 1, n)/n",
}


def _index(subscript: str) -> Node:
    """Read what follows an underscore as a number or a name."""
    return tree.number(subscript) if subscript.isdigit() else name(subscript)


@dataclass
class Notation:
    """Reads the names of one formula.

    `aliases` maps a second name for a variable to its first. `is_open` is true within an
    abbreviation, where a sum around its use may bind any index.
    """

    abbreviations: Abbreviations
    choices: Choices
    variables: frozenset[str] = frozenset()
    aliases: Mapping[str, str] = field(default_factory=dict)
    is_open: bool = False

    def read(self, node: Node, bound: frozenset[str]) -> Node:
        """Resolve a tree's notation. `bound` has the names that a sum or the like has taken."""
        if node.op == "name":
            return self._name(node, bound)
        if variable := tree.bound_by(node):
            body = self.read(node.args[0], bound | {variable})
            ends = (self.read(end, bound) for end in node.args[2:])
            return node._replace(args=(body, node.args[1], *ends))
        node = node._replace(args=tuple(self.read(part, bound) for part in node.args))
        if node.op == "index":
            return self._indexed(node, bound) or node
        return self._call(node, bound) if node.op == "call" else node

    def _name(self, node: Node, bound: frozenset[str]) -> Node:
        """Read a bare name, by the first of these rules that fits it."""
        text, known = node.text, self.abbreviations
        if text in bound or known.find(node) or text in known.parameters:
            return node
        for form in known.functions(text):
            if form.is_declared:  # w stands for w(x)
                return self.read(form.head, bound | (set(form.arguments) - set(self.aliases)))
        if text in self.aliases:
            return self.choices.guess(text, name(self.aliases[text]))
        base, _, subscript = text.rpartition("_")
        if base and (found := self._indexed(Node("index", (_index(subscript),), base), bound)):
            return found
        return node if text in self.variables else self._undefined(node)

    def _undefined(self, node: Node) -> Node:
        """Read a name that nothing defines: an estimate's hat, or a custom such as μ for a mean."""
        parameters = self.abbreviations.parameters
        if (estimated := re.sub("hat(?=_|$)", "", node.text)) in parameters:
            return name(estimated)
        if self.choices.strict or not parameters:
            return node
        if (base := node.text.removesuffix("_i")) in parameters:
            # It is a regression's parameter, which may be the same for all observations.
            return self.choices.pick("special case", node.text, [name(base)])
        for pattern, meaning in _CUSTOMS.items():
            if match := re.fullmatch(pattern, node.text):
                return self.choices.guess(node.text, read_text(match.expand(meaning)))
        return node

    def _observation(self, index: Node, bound: frozenset[str]) -> Node:
        """Give the observation with this index. Outside any sum, x_i is a variable's name."""
        if index.op == "name" and index.text not in bound and not self.is_open:
            return self._name(name(f"x_{index.text}"), bound)
        return Node("index", (index,), "x")

    def _indexed(self, node: Node, bound: frozenset[str]) -> Node | None:
        """Read a letter with subscripts, or give None if they are only a part of its name."""
        letter = node.text
        index, *more = node.args
        if self.abbreviations.find(node):
            return node
        piece = tree.plain(node).replace("[", "_").rstrip("]")
        if found := self._as_abbreviation(node, piece, bound):
            return found
        is_counted = index.op != "name" or index.text in bound or self.is_open
        if not is_counted:
            return None
        if letter in OWN_FUNCTIONS and index.op == "name" and not more:
            return self.choices.guess(piece, call(letter, self._observation(index, bound)))
        return node if letter in DATA and index.op != "number" else None

    def _as_abbreviation(self, node: Node, piece: str, bound: frozenset[str]) -> Node | None:
        """Read w_i as w(i) or as w(x_i), if the paper defines a function w."""
        applied = node._replace(op="call")
        index, *more = node.args
        if (form := self.abbreviations.find(applied)) is None:
            return None
        if form.is_declared and (more or form.arguments[0] in _COUNTERS):
            return applied
        if index.op == "number":
            return self.choices.guess(piece, applied) if form.is_declared else None
        if more:
            return None
        options = [call(node.text, self._observation(index, bound))]
        if form.is_declared:
            options.append(applied)
        return self.choices.pick("guess", piece, options, key=("subscript", len(options)))

    def _call(self, node: Node, bound: frozenset[str]) -> Node:
        """Read a call that fits no definition as it stands: f_X(x), or F(x; a, b)."""
        known = self.abbreviations
        if known.find(node) or node.text in bound:
            return node
        if not known.functions(node.text) and node.text not in known.builtin:
            node = self._without_owner(node)
        base = node.text.replace("_prime", "")
        forms = known.functions(node.text) or known.functions(base)
        is_own = not forms and base in OWN_FUNCTIONS
        arities = [1] if is_own else [len(form.arguments) for form in forms]
        fewer = [arity for arity in arities if arity < len(node.args)]
        if not fewer or len(node.args) in arities:
            return node
        return self._without_parameters(node, max(fewer), is_own)

    def _without_owner(self, node: Node) -> Node:
        """Drop a subscript that says whose function it is, as in f_X(x) and Q_G(u)."""
        known = self.abbreviations
        if known.functions(_OF_THE_BASELINE.get(node.text, "")):
            return node._replace(text=_OF_THE_BASELINE[node.text])
        letter, _, owner = node.text.rpartition("_")
        if not owner[:1].isupper() or not (letter in OWN_FUNCTIONS or known.functions(letter)):
            return node
        bare = node._replace(text=letter)
        is_sure = owner in ("X", "T") and letter in OWN_FUNCTIONS
        return bare if is_sure else self.choices.guess(tree.plain(node), bare)

    def _without_parameters(self, node: Node, count: int, is_own: bool) -> Node:
        """Drop the parameters of F(x; a, b). Any but the model's own may mean another function."""
        listed = [part for part in node.args[count:] if part.op == "name"]
        if not listed or any(part.text in TIMES for part in listed):
            return node
        rest = (part for part in node.args[count:] if part.op != "name")
        bare = node._replace(args=(*node.args[:count], *rest))
        if self._are_the_parameters({part.text for part in listed}, is_own):
            return bare
        return self.choices.guess(tree.plain(node), bare)

    def _are_the_parameters(self, names: set[str], is_own: bool) -> bool:
        """Whether these names surely list parameters. For our own f or F, they must list all.

        An unknown Greek letter, as in F(x; ξ), is taken for a vector of them.
        """
        parameters = {*self.abbreviations.parameters}
        vectors = {n for n in names - parameters if n in GREEK and n not in self.variables}
        if not names <= parameters | vectors:
            return False
        return not is_own or names == parameters or len(names) == len(vectors) == 1

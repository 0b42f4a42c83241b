"""What a letter of a TeX formula stands for: a name, an indexed value, or a function."""

from typing import NamedTuple

from lifelib.expressions import tree
from lifelib.expressions.choices import Choices
from lifelib.expressions.functions import FUNCTIONS, OPERATORS
from lifelib.expressions.tex.source import Source
from lifelib.expressions.tex.tokens import Token
from lifelib.expressions.tex.usual_functions import (
    USUAL_LETTERS,
    expectation,
    special,
    special_inverse,
)
from lifelib.expressions.tree import Node, call, name, number
from lifelib.expressions.vocabulary import TIMES, Vocabulary

ONE = number(1)
MINUS_ONE = tree.negative(ONE)
_SOUGHT = "y_0"  # the unknown of the equation that gives an inverse


class Factor(NamedTuple):
    """An atom with its scripts. It is either a `symbol`, or the trees that are its `items`."""

    items: tuple[Node, ...] = ()  # one, unless it is a bracket with commas
    symbol: Token | None = None  # a letter or a word
    is_bracket: bool = False
    below: tuple[Node, ...] = ()  # its subscripts
    above: Node | None = None  # its superscript
    order: Node | None = None  # a superscript in brackets
    marks: str = ""  # such as "_prime" and "_star"
    tag: str = ""  # a superscript that is a word
    factorials: int = 0
    start: int = 0  # its place in the text
    end: int = 0

    @property
    def letter(self) -> str:
        """Its symbol with its marks, as in f_prime."""
        return f"{self.symbol}{self.marks}"


def _leaves(parts: tuple[Node, ...]) -> tuple[Node, ...]:
    """Split subscripts that are run together, as in w_{jk}."""
    return tuple(leaf for part in parts for leaf in (part.args if part.op == "*" else (part,)))


def _subscript(parts: tuple[Node, ...]) -> str | None:
    """Spell a subscript as a part of a name, or give None if it is more than letters and digits."""
    leaves = _leaves(parts)
    simple = all(leaf.op in ("name", "number") and leaf.text.isalnum() for leaf in leaves)
    return "".join(leaf.text for leaf in leaves) if simple else None


def _is_time(node: Node) -> bool:
    """Whether it is x, or an observation such as x_i."""
    return node.op in ("name", "index") and node.text.partition("_")[0] in TIMES


def _standing_alone(tokens: list[Token]) -> set[str]:
    """Find the letters that somewhere have no bracket, script or prime after them."""
    after = [*(token.type for token in tokens[1:]), "", ""]
    return {
        str(token)
        for i, token in enumerate(tokens)
        if token.type == "NAME"
        and after[i] not in ("_OPEN", "_OPEN_BRACE", "_UNDER", "_HAT", "PRIME")
        and after[i : i + 2] != ["_CLOSE_BRACE", "_UNDER"]  # an equation editor's {W}_{-1}
    }


class Letters:
    """Reads the letters of one formula, by the paper's vocabulary first and then by custom."""

    def __init__(
        self, source: Source, vocabulary: Vocabulary, choices: Choices, tokens: list[Token]
    ) -> None:
        self.source, self.choices = source, choices
        self.values, self.functions = vocabulary.values, vocabulary.functions
        self.indexed = vocabulary.indexed
        self.spellings: dict[str, str] = {}  # the author's text, by our name for it
        self.alone = _standing_alone(tokens)  # these are parameters, though nothing has said so

    def quote(self, first: Factor, last: Factor | None = None) -> str:
        """Give the author's text of one factor, or from the `first` to the `last`."""
        return self.source.quote(first.start, (last or first).end)

    def is_defined(self, word: str) -> bool:
        return word in self.values or word in self.functions

    def whole_name(self, factor: Factor) -> str | None:
        """Spell a symbol with its marks and its subscript, if the subscript is no formula."""
        word, subscript = factor.letter, _subscript(factor.below)
        if subscript is None:
            return None
        if subscript:
            word += subscript if word + subscript in self.values else f"_{subscript}"
        tagged = f"{word}_{factor.tag}"
        if factor.tag and (self.is_defined(tagged) or not self.is_defined(word)):
            return tagged
        return word

    def subscripts(self, factor: Factor, count: int) -> tuple[Node, ...] | None:
        """Give the subscripts as `count` arguments, if they can be."""
        return next((s for s in (factor.below, _leaves(factor.below)) if len(s) == count), None)

    def as_indices(self, factor: Factor) -> tuple[Node, ...] | None:
        """Give the subscripts as all the arguments of the last definition that they suit."""
        forms = [*self.indexed.get(factor.letter, ()), *self.functions.get(factor.letter, ())]
        suited = (self.subscripts(factor, len(form)) for form in reversed(forms))
        return next(filter(None, suited), None)

    def named(self, factor: Factor) -> Node:
        """Give the tree of a symbol that is not applied: a name, or a letter with indices."""
        whole = self.whole_name(factor)
        node = Node("index", factor.below, factor.letter) if whole is None else name(whole)
        if not self.is_defined(whole or "") and (indices := self.as_indices(factor)):
            node = Node("index", indices, factor.letter)
        self.spellings.setdefault(node.text, self.quote(factor))
        if factor.tag and not node.text.endswith(factor.tag):
            return self.choices.guess(self.quote(factor), node)
        return node

    def applied(self, head: Factor, bracket: Factor) -> Node | None:
        """Apply a symbol to the bracket after it, or give None if the two are a product."""
        found = self.own_function(head, bracket) or self.usual_function(head, bracket)
        if found is not None:
            for part in tree.walk(found):
                self.spellings.setdefault(part.text, self.quote(head, bracket))
        return found

    def own_call(self, head: Factor, args: tuple[Node, ...]) -> Node | None:
        """Make the call of a function of the vocabulary, or give None for a product."""
        letter, whole = head.letter, self.whole_name(head) or ""
        is_single = len(args) == 1 and head.symbol is not None and head.symbol.type != "WORD"
        if whole in self.values and is_single:  # A(x) is no product, where A depends on x
            takes_time = whole in self.functions and _is_time(args[0])
            return call(whole, *args) if takes_time else None
        if whole in self.functions:
            return self.defined_call(head, args, is_single)
        if head.below:
            return self.subscripted_call(head, args)
        is_derivative = letter.replace("_prime", "") in self.functions and "_prime" in letter
        return call(letter, *args) if is_derivative else None

    def defined_call(self, head: Factor, args: tuple[Node, ...], is_single: bool) -> Node | None:
        """Call a function whose whole name is defined, unless the arguments suit another meaning.

        It `is_single` if a letter, and no word, has one argument, so that it may be a product.
        """
        letter, whole = head.letter, self.whole_name(head) or ""
        counts = [len(form) for form in self.functions[whole]]
        if len(args) not in counts and (letter, bool(head.below), len(args)) in USUAL_LETTERS:
            return None  # Γ(a) is still the gamma function, though Γ(a; x) is defined
        too_few = is_single and all(count > 1 for count in counts)
        return None if too_few and letter in self.indexed else call(whole, *args)

    def subscripted_call(self, head: Factor, args: tuple[Node, ...]) -> Node | None:
        """Read a call whose subscript is an argument, as in π_k(x), or an owner, as in Q_G(u)."""
        whole = self.whole_name(head) if head.letter in self.functions else None
        if whole and whole.removeprefix(f"{head.letter}_")[:1].isupper():
            return call(whole, *args)
        if self.as_indices(head):  # it is complete without the bracket
            if len(args) == 1 and args[0].op != "name":
                return None
            if all(arg.op == "name" and not _is_time(arg) for arg in args):
                return self.named(head)  # the bracket lists its parameters
        if found := self.with_subscripts_as_arguments(head, args):
            return found
        return call(whole, *args) if whole else None

    def with_subscripts_as_arguments(self, head: Factor, args: tuple[Node, ...]) -> Node | None:
        """Read π_k(x) as π(k, x) or π(x, k), if π is defined with that many arguments."""
        letter = head.letter
        forms = self.functions.get(letter, ())
        for form in forms:
            if subscripts := self.subscripts(head, len(form) - len(args)):
                if form[0] in TIMES and form[-1] not in TIMES:
                    return call(letter, *args, *subscripts)
                return call(letter, *subscripts, *args)
        if any(len(form) > len(head.below) for form in forms):
            return call(letter, *head.below, *args)
        return None

    def own_function(self, head: Factor, bracket: Factor) -> Node | None:
        """Apply a function of the vocabulary, with the meaning of its superscript."""
        if (node := self.own_call(head, bracket.items)) is None or head.above is None:
            return node
        piece, raised = self.quote(head, bracket), tree.power(node, head.above)
        if head.above == MINUS_ONE and node.op == "call":
            if node.text in ("F", "G"):
                return node._replace(text="Q" if node.text == "F" else "Ginv")
            return self.choices.pick("guess", piece, [_inverse_of(node), raised])
        if head.order is None:
            return raised
        if head.order.op == "number" and head.order.text in ("1", "2", "3", "4"):
            derivative = node._replace(text=node.text + "_prime" * int(head.order.text))
            return self.choices.pick("guess", piece, [derivative, raised])
        return self.choices.guess(piece, raised)

    def is_value(self, symbol: Token, whole: str) -> bool:
        """Whether the vocabulary, or the rest of the formula, shows a symbol to be a value."""
        if whole in self.values:
            return True
        return symbol.type != "WORD" and str(symbol) in self.alone - {"Gamma"}

    def usual_function(self, head: Factor, bracket: Factor) -> Node | None:
        """Apply the function that a symbol usually names, or give None for a product."""
        assert head.symbol is not None
        args = bracket.items
        whole = self.whole_name(head) or str(head.symbol)
        if len(args) == 1 and self.is_value(head.symbol, whole):
            return None
        has_model = "moment" in self.functions
        if has_model and (expected := expectation(str(head.symbol), args)):
            return self.raised(expected, head, bracket)
        if found := self.polygamma(head, bracket) or self.special_function(head, bracket):
            return found
        if not _is_function_word(head.symbol):
            return None
        if head.above == MINUS_ONE:
            return self.inverse(head, whole, args)
        return self.raised(call(whole, *args), head, bracket)

    def polygamma(self, head: Factor, bracket: Factor) -> Node | None:
        """Read a derivative of ψ, whose order is a superscript in brackets or a count of primes."""
        if head.symbol not in ("psi", "Psi") or len(bracket.items) != 1:
            return None
        if head.order:
            return call("polygamma", head.order, *bracket.items)
        if not head.marks:
            return None
        order = number(head.marks.count("_prime"))
        return self.raised(call("polygamma", order, *bracket.items), head, bracket)

    def special_function(self, head: Factor, bracket: Factor) -> Node | None:
        """Apply a function of `USUAL_LETTERS`, if the symbol and its arguments fit one."""
        usual = USUAL_LETTERS.get((str(head.symbol), bool(head.below), len(bracket.items)))
        if head.marks or usual is None:
            return None
        printed = (*bracket.items, *head.below)
        args = tuple(printed[place] for place in usual.order)
        if head.above == MINUS_ONE and usual.function not in ("gamma", "beta"):
            return self.inverse(head, usual.function, args)
        return self.raised(special(usual.function, *args), head, bracket)

    def raised(self, applied: Node, head: Factor, bracket: Factor) -> Node:
        """Take a function's superscript for a power, which is a guess if it is in brackets."""
        if head.above is None:
            return applied
        node = tree.power(applied, head.above)
        return node if head.order is None else self.choices.guess(self.quote(head, bracket), node)

    def inverse(self, head: Factor, function: str, args: tuple[Node, ...]) -> Node:
        """Apply a special function's inverse, or refuse a power of −1 that may not mean one."""
        if (found := special_inverse(function, args)) is None:
            problem = "a power of −1 may be its inverse or its reciprocal"
            raise self.source.error(head.start, f"{problem}: use root(...) or a fraction")
        return found


def _is_function_word(symbol: Token) -> bool:
    """Whether a symbol before a bracket is a word, which only a function would be."""
    return symbol.type == "WORD" and (len(symbol) > 1 or symbol in FUNCTIONS or symbol in OPERATORS)


def _inverse_of(node: Node) -> Node:
    """Invert a function of the vocabulary in its last argument, which is taken to be positive."""
    *fixed, value = node.args
    if node.text in ("S", "Fbar", "Gbar") and not fixed:
        return call("Ginv" if node.text == "Gbar" else "Q", tree.add(ONE, tree.negative(value)))
    equation = tree.add(call(node.text, *fixed, name(_SOUGHT)), tree.negative(value))
    return call("root", equation, name(_SOUGHT), number(0), name("inf"))

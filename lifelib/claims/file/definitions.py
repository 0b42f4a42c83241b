"""The `model:` and the `rivals:` of a paper's file, which may use its macros and abbreviations."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import yaml

from lifelib.claims.dossier import Definition, Dossier, text_of
from lifelib.claims.file import keys
from lifelib.claims.file.entries import Entry, Reported, parameter_named
from lifelib.claims.truth.abbreviations import Abbreviations, Form
from lifelib.claims.truth.kinds import KINDS
from lifelib.claims.truth.notation import Notation
from lifelib.claims.truth.theory import LETTERS
from lifelib.custom.define import define
from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.expressions import parser, tree
from lifelib.expressions.choices import Choices
from lifelib.expressions.functions import FUNCTIONS
from lifelib.expressions.tree import Node
from lifelib.expressions.vocabulary import TIMES
from lifelib.limits import MAX_FORMULA_LENGTH

# The functions of a baseline that a definition may use, with their arguments
OF_A_BASELINE = {"G": [("x",)], "Gbar": [("x",)]}


def _applied(body: Node, form: Form, use: Node) -> Node:
    """Give the `body` of an abbreviation, with the arguments of one `use` of it."""
    given = dict(zip(form.arguments, use.args, strict=False))
    whole = tree.mapped(body, lambda part: part if part.args else given.get(part.text, part))
    if next(islice(tree.walk(whole), MAX_FORMULA_LENGTH, None), None):
        limit = f"the limit of {MAX_FORMULA_LENGTH:,} characters"
        raise ValueError(f"with {use.text} written out, the formula is past {limit}")
    return whole


def _written_out(node: Node, known: Abbreviations, kept: frozenset[str]) -> Node:
    """Put in each abbreviation's right side, but for the names that are `kept`."""
    bodies: dict[Form, Node] = {}

    def expanded(node: Node, known: Abbreviations, kept: frozenset[str]) -> Node:
        def put_in(part: Node) -> Node:
            if (form := known.find(part)) is None or part.text in kept:
                return part
            if form not in bodies:
                bodies[form] = body_of(form)
            return _applied(bodies[form], form, part)

        return tree.mapped(Notation(known, Choices(strict=True)).read(node, kept), put_in)

    def body_of(form: Form) -> Node:
        own = form.abbreviation
        try:
            body = own.written(Choices(strict=True))
            return expanded(body, own.before, frozenset(form.arguments))
        except ValueError as fault:
            raise own.blame(fault) from None

    return expanded(node, known, kept)


def _is_elementary(node: Node) -> bool:
    """Whether a model could be made of it: it has no sum, and no property of a model."""
    calls = (part.text for part in tree.walk(node) if part.op in ("call", "index"))
    is_plain = all(name in FUNCTIONS or name in OF_A_BASELINE for name in calls)
    return is_plain and not {*tree.free_names(node)} & KINDS.keys()


def _estimated(node: yaml.Node, is_named: bool = False) -> Iterator[str]:
    """Find the names that a table of fits gives as parameters, in estimates or in columns."""
    if isinstance(node, yaml.MappingNode):
        for key, value in node.value:
            yield from _estimated(key, is_named)
            yield from _estimated(value, key.value in ("estimates", "columns"))
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from _estimated(item, is_named)
    elif is_named:
        yield parameter_named(node.value)


def _support(entry: Entry) -> tuple[float | str | None, float | str | None]:
    """Read the ends of a support. Each is a number, the text of a formula, or None for infinity."""

    def value(end: Entry) -> float | str:
        is_number = re.fullmatch(r"[-−+]?[\d.]+([eE][-+]?\d+)?", end.text())
        return end.number() if is_number else end.text()

    low, high = (value(end) if end else None for end in entry.ends())
    return low, high


class _Definitions:
    """Reads the models of one file. `known` has the abbreviations that they may use."""

    def __init__(self, dossier: Dossier, file: Mapping[str, Entry], known: Abbreviations) -> None:
        self.dossier, self.known = dossier, known
        self.rivals = file["rivals"].fields() if "rivals" in file else {}
        self.estimated = {*_estimated(file["fits"].node)} if "fits" in file else set()
        self.read_rivals: dict[str, Model | None] = {}
        self.being_read: list[str] = []

    def _abbreviates(self, name: str, node: Node, is_rival: bool) -> bool:
        """Whether a name is an abbreviation here. A rival may have a parameter of the same name."""
        forms = [self.known.find(tree.name(name)), *self.known.functions(name)]
        form = next((one for one in forms if one and one.is_declared), None)
        if form is None or not {*form.arguments} <= {*TIMES}:
            return False
        return not is_rival or self._suits_a_rival(name, node)

    def _suits_a_rival(self, name: str, node: Node) -> bool:
        """Whether a rival could mean this abbreviation, and not a parameter of its own.

        A constant is taken for a parameter if a table estimates it, or if it would bring several
        new names into the rival's formula, `node`.
        """
        try:
            body = _written_out(tree.name(name), self.known, frozenset())
        except ValueError:
            return False
        names = {*tree.free_names(body)}
        new_names = names - {*tree.free_names(node)}
        is_constant = not names & {*TIMES}
        is_parameter = is_constant and (name in self.estimated or len(new_names) > 1)
        return _is_elementary(body) and not is_parameter

    def _formula(
        self, entry: Entry, fields: Mapping[str, Entry], is_rival: bool
    ) -> tuple[str, Node]:
        """Give the text that `define` can take, and the formula as it was read."""
        text, known = entry.text(), self.known
        line = parser.line(text, known.vocabulary())
        node = line.stated[-1].tree(Choices(strict=True))

        # Find the names that are not to be written out: parameters, the variable, the baseline.
        ranged = fields["ranges"].by_parameter() if "ranges" in fields else {}
        names = {*tree.free_names(node)}
        kept = {n for n in names if n in ranged or not self._abbreviates(n, node, is_rival)}
        wider, _ = known.with_remarks(line.conditions, [line.argument])
        kept -= {*wider} - {*known}  # the line itself defines these, as in ", where z = x/b"
        if known.functions(line.argument):
            kept.add(line.argument)
        if "baseline" in fields:
            kept.update(OF_A_BASELINE)

        whole = _written_out(node, wider, frozenset(kept))
        with suppress(ValueError):  # the user's own text is kept if it can be, for its errors
            if parser.read(text, (), OF_A_BASELINE).tree == whole:
                return text, whole
        variable = "u" if entry.name == "quantile" else "x"
        if variable not in tree.free_names(whole):
            whole = tree.renamed(whole, {line.argument: variable})
        return tree.plain(parser.in_baseline(whole)), whole

    def _baseline(self, entry: Entry) -> Model:
        """Read `baseline:`, which is a definition, a key of the catalog or the name of a rival."""
        with entry.blamed():
            if entry.is_mapping:
                return self.model(entry, "", is_rival=False, usual_name="the baseline")
            name = entry.text()
            if name in catalog.models() or name not in self.rivals:
                return catalog.model(name)
            if name in self.being_read:
                raise ValueError(f"{name} is its own baseline")
            return self.rival(name)

    def model(self, entry: Entry, name: str, is_rival: bool, usual_name: str = "") -> Model:
        """Read a key of the catalog, or a definition."""
        if not entry.is_mapping:
            return catalog.model(entry.text())
        fields = entry.fields(keys.MODEL)
        baseline = self._baseline(fields["baseline"]) if "baseline" in fields else None
        formulas = {
            key: self._formula(fields[key], fields, is_rival) for key in LETTERS if key in fields
        }
        model = define(
            **{key: text for key, (text, _) in formulas.items()},
            generator=text_of(fields, "generator") or None,
            baseline=baseline,
            ranges=fields["ranges"].box() if "ranges" in fields else None,
            support=_support(fields["support"]) if "support" in fields else None,
            name=name or text_of(fields, "name", usual_name) or None,
        )
        if baseline is not None:
            self.dossier.baselines[model] = baseline
        for key, (_, node) in formulas.items():
            self.dossier.definitions[model.name] = Definition(key, node)
        return model

    def rival(self, name: str) -> Model:
        """Read a rival when it is first needed, since another model may stand on it."""
        if name not in self.read_rivals:
            self.read_rivals[name] = None
            self.being_read.append(name)
            with self.rivals[name].apart():
                model = self.model(self.rivals[name], name, is_rival=True)
                self.read_rivals[name] = replace(model, name=name, key="")
            self.being_read.pop()
        if (found := self.read_rivals[name]) is None:
            raise Reported
        return found


def read_models(dossier: Dossier, file: Mapping[str, Entry], known: Abbreviations) -> None:
    """Fill in the dossier's models. One whose definition is at fault is entered as None."""
    definitions = _Definitions(dossier, file, known)
    if "model" in file:
        dossier.models[""] = None
        with file["model"].apart():
            dossier.model = model = definitions.model(file["model"], "", is_rival=False)
            dossier.models |= {"": model, model.key or model.name: model}
        if dossier.model is None and file["model"].is_mapping:
            with file["model"].apart():
                dossier.models[text_of(file["model"].fields(), "name")] = None
    for name, entry in definitions.rivals.items():
        with entry.apart():
            if name in dossier.models:
                raise ValueError(f"{name} is the name of the paper's own model")
            dossier.models[name] = None
            dossier.models[name] = definitions.rival(name)

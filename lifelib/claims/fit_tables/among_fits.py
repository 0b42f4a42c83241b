"""The checks among the fits to one sample: of each row's criteria, its nesting, and its test."""

from dataclasses import dataclass, field

from lifelib.claims.dossier import Check, Dossier
from lifelib.claims.file.entries import Entry
from lifelib.claims.fit_tables import consistency
from lifelib.claims.fit_tables.consistency import Witness
from lifelib.claims.fit_tables.conventions import Customs, customs_of
from lifelib.claims.fit_tables.fit_table import FitRow, FitTable, model_called
from lifelib.claims.fit_tables.printed_tests import RatioTest, Tested
from lifelib.messages import unknown


@dataclass
class Relations:
    """The `rows` of a table that are fits to one sample, of size `n`."""

    dossier: Dossier
    table: FitTable
    rows: list[FitRow]
    n: int
    customs: Customs  # for a row without data
    _nestings: list[tuple[list[Witness], list[Witness]]] = field(default_factory=list)

    def add_checks(self) -> None:
        for row in self.rows:
            is_tested = not row.test_cells.empty
            named = row.parent or (self.table.fields.get("nested_in") if is_tested else None)
            if named is not None and row.method == "mle":
                with named.apart():
                    self._add_nesting(row, self._parent(row, named))
            elif is_tested:
                raise ValueError(f"the test of {row.name} needs 'nested_in:', the larger model")
        self.dossier.checks.append(Check(self.table.where, self._check, kind="relation"))

    def _witnesses(self, row: FitRow) -> list[Witness]:
        """Give a row's witnesses. If its number of parameters is not known, they may tell it."""
        customs = customs_of(row.sample) if row.sample else self.customs
        cells = list(row.cells.itertuples())
        row.k = row.k or consistency.implied_parameters(cells, self.n, customs)
        return consistency.witnesses(cells, row.k, self.n, customs) if row.k else []

    def _parent(self, row: FitRow, named: Entry) -> FitRow:
        """Find the row that one is nested in. A test may name a model that has no row here."""
        name = named.text()
        others = {own.name: own for own in self.rows if own.method == "mle" and own is not row}
        if name in others:
            return others[name]
        model = None if row.test_cells.empty else model_called(self.dossier, named, name)
        if model is None or model == row.model:
            raise unknown("row of this table", name, others)
        no_cells = row.cells.iloc[:0]
        return FitRow(name, "mle", model, len(model.specs), no_cells, None, self.table.sample)

    def _add_nesting(self, nested: FitRow, parent: FitRow) -> None:
        if not nested.test_cells.empty:
            self._add_test(nested, parent)
        small, large = self._witnesses(nested), self._witnesses(parent)
        if small and large:
            self._nestings.append((small, large))
        elif nested.test_cells.empty:
            raise ValueError("both rows need a likelihood or a criterion")

    def _add_test(self, nested: FitRow, parent: FitRow) -> None:
        def tested(row: FitRow) -> Tested:
            witnesses = self._witnesses(row)
            estimates = row.cells[row.cells.statistic == "estimate"]
            return Tested(row.k, witnesses, row.printed_fit(estimates))

        def judge() -> None:
            RatioTest(tested(nested), tested(parent), nested.test_cells).judge(self.dossier.ledger)

        where = f"{self.table.where}, {nested.name} in {parent.name}"
        self.dossier.add_table_check(where, self.table.fields, judge, nested.test_cells)

    def _check(self) -> None:
        for row in self.rows:
            witnesses = self._witnesses(row)
            consistency.check_criteria(self.dossier, witnesses, row.k, self.n)
        for nested, parent in self._nestings:
            consistency.check_nesting(self.dossier, nested, parent)

"""The comparison of every printed value with a run's files, cell by cell, in the order of the paper."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from math import inf, log, sqrt

from bridgemin.paper import printed
from bridgemin.paper.printed import PrintedInterval
from bridgemin.paper.verify.comparison import CELL_FALSE_ALARMS, Comparison, checking, settle, standard_error
from bridgemin.paper.verify.result_tables import ResultTables

# Sixteen printed digits are at the limit of double precision.
MOST_DIGITS = 16
ROUNDING = 1e-15
# The tolerance between two ways to compute one number, such as the exact sum and the quadrature.
SAME_NUMBER = 1e-12
# A bound on the ratio of two maxima of 20 normal errors each, which holds in all but 1 of 100,000 pairs.
WORST_OF_20_FACTOR = 5.0
# The width of Section 4's intervals depends on the counts only weakly, so it needs no statistical test.
WIDTH_TOLERANCE = 0.05
# The sd of the log of a ratio of two widths, from N values each, is sqrt((kurtosis - 1)/(2N)).
# These are about the largest kurtoses in the paper's cells, from 20,000 paths each.
KURTOSIS = {"minimum": 4.0, "eqd": 5.0, "rnd": 8.0, "eqp": 15.0}

WRONG_DIGITS = "it does not agree to the printed digits"
NO_ERRATUM = "the known erratum does not show"
INTERVAL_COLUMNS = ("ci_low", "ci_high", "exact")

Row = Mapping[str, float]


def compare_with_paper(files: Mapping[str, bytes], share: float = 1.0) -> list[Comparison]:
    """One comparison for each printed value, given the content of a run's files by name.

    `share` is the part of their usual false-alarm rate that the tests get.
    """
    tables = ResultTables(files)
    parts = (_example_3_1, _section_3_2, _table_1, _section_4, _figure_2, _errors, _quotients, _ou_claim, _histograms)
    return settle([comparison for part in parts for comparison in part(tables)], share * CELL_FALSE_ALARMS)


def _example_3_1(tables: ResultTables) -> Iterator[Comparison]:
    for p, rise in printed.EXAMPLE_3_1.items():
        with checking(Comparison("Example 3.1", f"d2 for p = {p}", rise, {"probability": p})) as found:
            row = tables.row("example3.1", ["rise"], found.key)
            found.require(_matches_digits(found, row["rise"]), WRONG_DIGITS)
        yield found


def _section_3_2(tables: ResultTables) -> Iterator[Comparison]:
    def compare(stem: str, found: Comparison) -> Comparison:
        with checking(found):
            row = tables.row(stem, ["probability"], found.key)
            found.require(_matches_digits(found, row["probability"]), WRONG_DIGITS)
        return found

    for left, chance in printed.SECTION_3_2_INTERVALS.items():
        cell = f"first example, interval from {left}"
        yield compare("section3.2a", Comparison("Section 3.2", cell, chance, {"t_left": left}))
    for example, stem in (("first", "section3.2a"), ("second", "section3.2b")):
        for (first, second), chance in printed.SECTION_3_2_PAIRS[stem].items():
            cell = f"{example} example, {first} lower than {second}"
            yield compare(f"{stem}-pairs", Comparison("Section 3.2", cell, chance, {"first": first, "second": second}))


def _table_1(tables: ResultTables) -> Iterator[Comparison]:
    for number in printed.TABLE_1_RESULTS:
        yield _table_1_result(tables, number)
        for method, errors in printed.TABLE_1_ERRORS.items():
            if number in errors:
                yield _table_1_error(tables, number, method)


def _table_1_result(tables: ResultTables, number: int) -> Comparison:
    result = printed.TABLE_1_RESULTS[number]
    with checking(Comparison("Table 1", f"set {number}, result", result, {"set": number})) as found:
        by_quadrature = tables.row("table1", ["probability"], {"set": number, "method": "shared-nodes"})
        by_exact_sum = tables.row("table1", ["error"], {"set": number, "method": "exact"})
        matches = _matches_digits(found, by_quadrature["probability"])
        found.require(abs(by_exact_sum["error"]) < SAME_NUMBER, "the exact sum and the quadrature differ")
        if number == printed.TABLE_1_MISPRINTED_SET:
            found.erratum = "the printed value leaves out the last interval, [0.875, 1]"
            found.require(not matches, NO_ERRATUM)
        else:
            found.require(matches, WRONG_DIGITS)
    return found


def _table_1_error(tables: ResultTables, number: int, method: str) -> Comparison:
    text = printed.TABLE_1_ERRORS[method][number]
    cell = f"set {number}, error of {method}"
    with checking(Comparison("Table 1", cell, text, {"set": number, "method": method})) as found:
        error = abs(tables.row("table1", ["error"], found.key)["error"])
        found.ours = f"{error:.3e}"
        if text.startswith("<"):
            bound = float(text.removeprefix("<"))
            found.require(error < max(bound, ROUNDING), "the error is over the printed bound")
        elif method == "riemann-left":
            found.require(_matches_digits(found, error), WRONG_DIGITS)
        else:
            near = 1 / WORST_OF_20_FACTOR < error / float(text) < WORST_OF_20_FACTOR
            found.require(near, f"the worst of 20 is not within a factor of {WORST_OF_20_FACTOR:g}")
    return found


def _section_4(tables: ResultTables) -> Iterator[Comparison]:
    """Compare Section 4's intervals. They must agree with set 2, and disagree with set 1, which the text names."""
    for left, theirs in printed.SECTION_4.items():
        with checking(Comparison("Section 4", f"set 2, interval from {left}", str(theirs), {"t_left": left})) as found:
            row = _test_frequency(found, tables, "section4")
            error = sqrt(theirs.low * (1 - theirs.low) / printed.DRAWS)
            found.test_normal("the centre is not the paper's", row["frequency"] - theirs.centre, error, error)
            width = (row["ci_high"] - row["ci_low"]) / (theirs.high - theirs.low)
            problem = f"the width is not within {WIDTH_TOLERANCE:.0%} of the paper's"
            found.require(abs(width - 1) < WIDTH_TOLERANCE, problem)
        yield found
    for left, theirs in printed.SECTION_4.items():
        cell = f"set 1, as the text says, interval from {left}"
        with checking(Comparison("Section 4", cell, str(theirs), {"t_left": left})) as found:
            row = _test_frequency(found, tables, "section4-set1")
            found.erratum = "the printed intervals are those of set 2"
            found.require(not theirs.low <= row["exact"] <= theirs.high, NO_ERRATUM)
        yield found


def _test_frequency(found: Comparison, tables: ResultTables, stem: str) -> Row:
    row = tables.row(stem, ["count", "frequency", *INTERVAL_COLUMNS], found.key)
    found.ours = str(PrintedInterval(row["ci_low"], row["ci_high"]))
    found.exact = f"{row['exact']:.6f}"
    found.test_binomial("the count is not the exact law's", int(row["count"]), printed.DRAWS, row["exact"])
    return row


def _figure_2(tables: ResultTables) -> Iterator[Comparison]:
    def statistic(name: str) -> Row:
        return tables.row("figure2", ["estimate", *INTERVAL_COLUMNS], {"statistic": name})

    with checking(Comparison("Figure 2", "mean", str(printed.FIGURE_2_MEAN))) as found:
        _test_interval(found, printed.FIGURE_2_MEAN, statistic("mean"), "estimate", printed.DRAWS, KURTOSIS["minimum"])
        # The paper does not print these, but they too have exact values.
        for name in ("std", "q0.025", "q0.25", "q0.75", "q0.975"):
            row = statistic(name)
            error = standard_error(row["ci_low"], row["ci_high"])
            found.test_normal(f"the {name} beside it is not the exact value", row["estimate"] - row["exact"], error)
    yield found
    with checking(Comparison("Figure 2", "median", str(printed.FIGURE_2_MEDIAN))) as found:
        _test_estimate(found, printed.FIGURE_2_MEDIAN, statistic("median"), "estimate")
    yield found


def _errors(tables: ResultTables) -> Iterator[Comparison]:
    for cell in printed.error_intervals().to_dict("records"):
        key = {"x1": cell["x1"], "strategy": cell["strategy"], "n": cell["n"]}
        if cell["beta"]:
            # Only Table 5 needs sigma2 to tell its rows apart. Elsewhere a wrong one should show as a wrong value.
            key |= {"beta": cell["beta"], "sigma2": cell["sigma2"]}
            paths = f"beta = {cell['beta']:g}, sigma2 = {cell['sigma2']:g}"
        else:
            paths = f"x1 = {cell['x1']}"
        name = f"{paths}, {cell['strategy']}, n = {cell['n']}"
        theirs = PrintedInterval(cell["printed_low"], cell["printed_high"])
        with checking(Comparison(f"Table {cell['table']}", name, str(theirs), key)) as found:
            row = tables.row(f"table{cell['table']}", ["mean", *INTERVAL_COLUMNS], key)
            _test_interval(found, theirs, row, "mean", printed.PATHS, KURTOSIS[cell["strategy"]])
        yield found


def _quotients(tables: ResultTables) -> Iterator[Comparison]:
    def compare(section: str, stem: str, cell: str, quotient: float, **key: str | float) -> Comparison:
        with checking(Comparison(section, cell, f"{quotient:.4f}", key | {"baseline": "rnd"})) as found:
            _test_estimate(found, quotient, tables.row(stem, ["quotient", *INTERVAL_COLUMNS], found.key), "quotient")
        return found

    for x1, quotients in printed.TABLE_3.items():
        for n, quotient in zip(printed.SIZES, quotients, strict=True):
            yield compare("Table 3", "table3", f"x1 = {x1}, eqd/rnd, n = {n}", quotient, x1=x1, strategy="eqd", n=n)
    for n, quotient in zip(printed.SIZES, printed.TABLE_4_QUOTIENTS, strict=True):
        yield compare("Table 4", "table4-quotients", f"eqp/rnd, n = {n}", quotient, x1=1, strategy="eqp", n=n)


def _ou_claim(tables: ResultTables) -> Iterator[Comparison]:
    with checking(Comparison("Table 5b", "beta = 4, n = 64, against eqd", "eqp is better")) as found:
        eqd = tables.row("table5a", ["exact"], {"beta": 4, "n": 64})["exact"]
        eqp = tables.row("table5b", ["exact"], {"beta": 4, "n": 64})["exact"]
        found.ours = "eqd is better" if eqd < eqp else "eqp is better"
        found.exact = f"eqd {eqd:.6f}, eqp {eqp:.6f}"
        found.erratum = "the text says that eqp wins in all cases; it wins the other 17"
        found.require(eqd < eqp, NO_ERRATUM)
    yield found


def _histograms(tables: ResultTables) -> Iterator[Comparison]:
    for bar in printed.histograms().to_dict("records"):
        if bar["figure"] == 2:
            stem, key = "figure2-histogram", {"x_left": bar["left"]}
        else:
            stem, key = f"figure{bar['figure']}", {"t_left": bar["left"]}
        theirs = bar["printed_count"]
        cell = f"bar from {bar['left']:g} to {bar['right']:g}"
        with checking(Comparison(f"Figure {bar['figure']}", cell, str(theirs), key)) as found:
            row = tables.row(stem, ["count", "exact"], key)
            ours = int(row["count"])
            found.ours = str(ours)
            found.exact = f"{printed.DRAWS * row['exact']:.1f}"
            # Given the bar's total count in two runs of equal size, our share of it is binomial with probability 1/2.
            found.test_binomial("the count is not the paper's", ours, ours + theirs, 0.5)
            found.test_binomial("the count is not the exact law's", ours, printed.DRAWS, row["exact"])
        yield found


def _matches_digits(found: Comparison, value: float) -> bool:
    """Whether the value rounds to the printed one. It is recorded in `found` with two more digits, and at least six."""
    _, digits, exponent = Decimal(found.printed).as_tuple()
    shown_digits = min(MOST_DIGITS, max(len(digits) + 2, 6))
    found.ours = f"{value:.{shown_digits}g}"
    half_of_last_digit = 10.0 ** int(exponent) / 2
    return abs(value - float(found.printed)) <= max(half_of_last_digit, ROUNDING)


def _test_interval(
    found: Comparison, theirs: PrintedInterval, row: Row, column: str, draws: int, kurtosis: float
) -> None:
    """Test the 95% interval for `column` against the paper's, in centre and width, and against the exact value."""
    ours = PrintedInterval(row["ci_low"], row["ci_high"])
    found.ours = str(ours)
    found.exact = f"{row['exact']:.6f}"
    their_error = standard_error(theirs.low, theirs.high)
    our_error = standard_error(ours.low, ours.high)
    found.require(abs(row[column] - ours.centre) < SAME_NUMBER, f"the {column} is not the middle of its interval")
    found.test_normal("the centre is not the paper's", row[column] - theirs.centre, their_error, our_error)
    found.test_normal("the centre is not the exact value", row[column] - row["exact"], our_error)
    log_ratio = log(our_error / their_error) if our_error > 0 else inf
    found.test_normal("the width is not the paper's", log_ratio, sqrt((kurtosis - 1) / (2 * draws)))


def _test_estimate(found: Comparison, theirs: float, row: Row, column: str) -> None:
    """Test a value printed without an interval. It comes from the same procedure, so it has our standard error."""
    error = standard_error(row["ci_low"], row["ci_high"])
    found.ours = f"{row[column]:.4f}"
    found.exact = f"{row['exact']:.6f}"
    found.test_normal("it is not the paper's", row[column] - theirs, error, error)
    found.test_normal("it is not the exact value", row[column] - row["exact"], error)

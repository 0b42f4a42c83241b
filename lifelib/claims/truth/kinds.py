"""The kinds of formula. Each is a name for one definition, in the language of `equals`."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lifelib.distributions.properties import Distribution

PROBABILITIES = (0.03, 0.4, 0.9)


class Variable(NamedTuple):
    """A variable of a formula: what papers call it, and the values at which it is tried."""

    names: str  # parted by spaces
    values: Callable[[Distribution], Sequence[float]]

    @property
    def letter(self) -> str:
        """The name that the definitions use."""
        return self.names.split()[0]


class Kind(NamedTuple):
    """A quantity that a printed formula may claim to be."""

    what: str  # in words, for the report
    label: str  # in TeX, with #1 for the first variable
    definition: str
    variables: tuple[Variable, ...] = ()
    conventions: tuple[tuple[str, str], ...] = ()  # other meanings of its name: (words, formula)
    prefer: str = ""  # a condition that papers take for granted, such as an inner mode

    @property
    def arguments(self) -> tuple[str, ...]:
        return tuple(variable.letter for variable in self.variables)


def rounded_times(d: Distribution, probabilities: Sequence[float]) -> list[float]:
    """Give quantiles with as few digits as keep each within 0.01 of its probability."""
    found = []
    for p, time in zip(probabilities, d.at_share(probabilities).tolist(), strict=True):
        short = (float(f"{time:.{digits}g}") for digits in range(2, 17))
        found.append(next((t for t in short if abs(d.cdf(t) - p) < 0.01), time))
    return found


def _mgf_arguments(d: Distribution) -> list[float]:
    """Give a negative and a positive t, both small enough for exp(tX) to be tame."""
    return [float(f"{factor / d.at_share(0.9):.2g}") for factor in (-0.6, 0.25)]


TIME = Variable("x t y z w x_i x_k x_r", lambda d: rounded_times(d, PROBABILITIES))
AGE = TIME._replace(names="t x y z w")
CHANCE = Variable("u p q v U", lambda d: PROBABILITIES)
SHARE = CHANCE._replace(names="p u q v")
ORDER = Variable("r k n s m p j", lambda d: (1, 2, 3))
LOW_ORDER = ORDER._replace(values=lambda d: (1, 2))
ENTROPY_ORDER = Variable("q delta rho gamma nu alpha beta eta s r v", lambda d: (0.7, 2))
ARGUMENT = Variable("t s", _mgf_arguments)
RANK = Variable("i r k j s m", lambda d: (1, 2, 4))
SIZE = Variable("n m N", lambda d: (4, 5))
COUNT = Variable("n", lambda d: (6,))  # of the sample x[1] ≤ ... ≤ x[n]
# What these letters stand for in a formula that has no kind
USUAL = {"x": TIME, "t": TIME, "u": CHANCE, "p": CHANCE, "r": ORDER, "n": COUNT}


def _expected(of: str, first: str = "low", last: str = "high") -> str:
    return f"integral({of}*f(y), y, {first}, {last})"


def _over_sample(term: str) -> str:
    return f"sum({term}, i, 1, n)"


_SHORTFALL = "F({0})*{0} - incomplete_moment(1, {0})"  # E max(c − X, 0), which has no kink
_SPACINGS = "log(F(x[1])) + sum(log(F(x[i]) - F(x[i - 1])), i, 2, n) + log(S(x[n]))"
KINDS = {
    "pdf": Kind("the density", "f(#1)", "f(x)", (TIME,)),
    "cdf": Kind("the cdf", "F(#1)", "F(x)", (TIME,)),
    "sf": Kind("the survival function", "S(#1)", "S(x)", (TIME,)),
    "hazard": Kind("the hazard", "h(#1)", "h(x)", (TIME,)),
    "reversed_hazard": Kind("the reversed hazard", "f(#1)/F(#1)", "f(x)/F(x)", (TIME,)),
    "cumulative_hazard": Kind("the cumulative hazard", "H(#1)", "H(x)", (TIME,)),
    "odds": Kind("the odds", "F(#1)/S(#1)", "F(x)/S(x)", (TIME,)),
    "mills_ratio": Kind("the Mills ratio", "S(#1)/f(#1)", "1/h(x)", (TIME,)),
    "quantile": Kind("the quantile function", "Q(#1)", "Q(u)", (CHANCE,)),
    "median": Kind("the median", "Q(1/2)", "Q(1/2)"),
    "mode": Kind(
        "the mode", r"\text{mode}", "argmax(f(y), y, low, high)", prefer="low < mode < high"
    ),
    "mean": Kind("the mean", "E[X]", "moment(1)"),
    "variance": Kind("the variance", r"\operatorname{Var}(X)", "central_moment(2)"),
    "sd": Kind("the standard deviation", r"\operatorname{SD}(X)", "sqrt(variance)"),
    "cv": Kind(
        "the coefficient of variation", r"\text{CV}", "sd/mean", (), (("in percent", "100*cv"),)
    ),
    "skewness": Kind(
        "the skewness",
        r"\text{skewness}",
        "central_moment(3)/sd^3",
        conventions=(("its square, Pearson's β₁", "skewness^2"),),
    ),
    "kurtosis": Kind(
        "the kurtosis",
        r"\text{kurtosis}",
        "central_moment(4)/variance^2",
        conventions=(("not excess", "kurtosis"), ("excess", "kurtosis - 3")),
    ),
    "moment": Kind("the raw moments", "E[X^{#1}]", _expected("y^r"), (ORDER,)),
    "central_moment": Kind(
        "the central moments",
        r"E[(X - \mu)^{#1}]",
        _expected("(y - mean)^r"),
        (ORDER._replace(values=lambda d: (2, 3)),),
    ),
    "incomplete_moment": Kind(
        "the incomplete moments",
        r"E[X^{#1}; X \le #2]",
        _expected("y^r", last="x"),
        (LOW_ORDER, TIME),
    ),
    "conditional_moment": Kind(
        "the conditional moments",
        r"E[X^{#1} \mid X > #2]",
        _expected("y^r", "t") + "/S(t)",
        (LOW_ORDER, AGE),
    ),
    "residual_moment": Kind(
        "the moments of the residual life",
        r"E[(X - #2)^{#1} \mid X > #2]",
        _expected("(y - t)^r", "t") + "/S(t)",
        (LOW_ORDER, AGE),
    ),
    "reversed_residual_moment": Kind(
        "the moments of the reversed residual life",
        r"E[(#2 - X)^{#1} \mid X \le #2]",
        _expected("(t - y)^r", last="t") + "/F(t)",
        (LOW_ORDER, AGE),
    ),
    "mean_residual_life": Kind(
        "the mean residual life", r"E[X - #1 \mid X > #1]", "residual_moment(1, x)", (TIME,)
    ),
    "mean_deviation": Kind(
        "the mean deviation about the mean", r"E|X - \mu|", f"2*({_SHORTFALL.format('mean')})"
    ),
    "median_deviation": Kind(
        "the mean deviation about the median",
        "E|X - Q(1/2)|",
        f"mean - median + 2*({_SHORTFALL.format('median')})",
    ),
    "mgf": Kind(
        "the moment generating function", "E[e^{#1 X}]", _expected("exp(t*y)"), (ARGUMENT,)
    ),
    "cf": Kind(
        "the characteristic function", "E[e^{i #1 X}]", _expected("exp(sqrt(-1)*t*y)"), (ARGUMENT,)
    ),
    "entropy": Kind("Shannon's entropy", r"-E[\ln f(X)]", "-" + _expected("log(f(y))")),
    "renyi_entropy": Kind(
        "Rényi's entropy",
        "I_R(#1)",
        "log(integral(f(y)^q, y, low, high))/(1 - q)",
        (ENTROPY_ORDER,),
    ),
    "tsallis_entropy": Kind(
        "Tsallis's entropy",
        "I_T(#1)",
        "(1 - integral(f(y)^q, y, low, high))/(q - 1)",
        (ENTROPY_ORDER,),
    ),
    "order_pdf": Kind(
        "the density of an order statistic",
        "f_{#2:#3}(#1)",
        "f(x)*F(x)^(i - 1)*S(x)^(n - i)/beta(i, n - i + 1)",
        (TIME, RANK, SIZE),
    ),
    "order_cdf": Kind(
        "the cdf of an order statistic",
        "F_{#2:#3}(#1)",
        "sum(binomial(n, j)*F(x)^j*S(x)^(n - j), j, i, n)",
        (TIME, RANK, SIZE),
    ),
    "lorenz": Kind("the Lorenz curve", "L(#1)", "incomplete_moment(1, Q(p))/mean", (SHARE,)),
    "bonferroni": Kind("the Bonferroni curve", "B(#1)", "lorenz(p)/p", (SHARE,)),
    "loglik": Kind("the log-likelihood", r"\ell", _over_sample("log(f(x[i]))"), (COUNT,)),
    "likelihood": Kind("the likelihood", "L", "exp(loglik(n))", (COUNT,)),
    "lse": Kind(
        "the criterion of LSE", r"\text{LSE}", _over_sample("(F(x[i]) - i/(n + 1))^2"), (COUNT,)
    ),
    "wlse": Kind(
        "the criterion of WLSE",
        r"\text{WLSE}",
        _over_sample("(n + 1)^2*(n + 2)/(i*(n - i + 1))*(F(x[i]) - i/(n + 1))^2"),
        (COUNT,),
    ),
    "cvm": Kind(
        "the criterion of CVM",
        r"\text{CVM}",
        "1/(12*n) + " + _over_sample("(F(x[i]) - (2*i - 1)/(2*n))^2"),
        (COUNT,),
    ),
    "ad": Kind(
        "the criterion of AD",
        r"\text{AD}",
        "-n - " + _over_sample("(2*i - 1)*(log(F(x[i])) + log(S(x[n + 1 - i])))/n"),
        (COUNT,),
    ),
    "rtad": Kind(
        "the criterion of RTAD",
        r"\text{RTAD}",
        "n/2 - " + _over_sample("2*F(x[i]) + (2*i - 1)*log(S(x[n + 1 - i]))/n"),
        (COUNT,),
    ),
    "mps": Kind(
        "the criterion of MPS",
        r"\text{MPS}",
        f"({_SPACINGS})/(n + 1)",
        (COUNT,),
        (("to be minimised", "-mps(n)"), ("the geometric mean", "exp(mps(n))")),
    ),
}
# These count as infinite wherever that raw moment is. Each comes after those that it uses.
NEEDED_MOMENTS = {"central_moment": "r", "cv": "2", "skewness": "3", "kurtosis": "4"}
# Each maps the names of parameters to a derivative of the log-likelihood in them.
DERIVATIVES = {"score": ("the score", 1), "hessian": ("the second derivative", 2)}

"""`posterior`: the fits' own likelihood times the user's priors, sampled with emcee."""

import warnings
from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from lifelib.distributions import catalog
from lifelib.distributions.model import Model
from lifelib.estimation.censored.covariates import Covariates
from lifelib.estimation.censored.likelihood import batch_for
from lifelib.estimation.censored.regression import slope_specs
from lifelib.estimation.fitting import check_support
from lifelib.estimation.inference.draws import Posterior, effective_size
from lifelib.estimation.result import data_for
from lifelib.estimation.sample import Sample, as_sample
from lifelib.estimation.solver.batch import POLISH, Batch
from lifelib.limits import MAX_STEPS
from lifelib.messages import unknown, whole_number

if TYPE_CHECKING:
    import emcee
    from scipy.stats.distributions import rv_frozen


WALKERS = 96  # at least: a step costs little more for many than for few
WARM_UP_STEPS, WARM_UP_ROUNDS = 50, 20  # in a round, and the most rounds
FIRST_STEPS, MOST_STEPS = 600, 5000  # of chains whose length the user leaves open
LONG_ENOUGH = 40  # autocorrelation times in a chain, before their estimate is trusted


def _is_valid(prior: "rv_frozen") -> bool:
    """Whether it is a finite number, or a continuous distribution with one value of each shape."""
    try:
        if isinstance(prior, Real):
            return bool(np.isfinite(float(prior)))
        at = _quantiles(prior, 0.4)
        return bool(np.isfinite(at)) and prior.logpdf(at).ndim == 0
    except (AttributeError, TypeError, ValueError):
        return False


def _checked(
    priors: Mapping[str, "rv_frozen | float"] | None, names: list[str]
) -> dict[str, "rv_frozen"]:
    """The priors in the order of the parameters, or an error that names the bad one."""
    why = "there is no default, since a vague prior can leave the posterior improper"
    if not isinstance(priors, Mapping):
        raise ValueError(f"give priors for {', '.join(names)}, by name: {why}")
    for name in priors:
        if name not in names:
            raise unknown("parameter", name, names)
    if missing := [name for name in names if name not in priors]:
        raise ValueError(f"give a prior for {', '.join(missing)}: {why}")
    for name, prior in priors.items():
        if not _is_valid(prior):
            kind = "a continuous SciPy distribution with its parameters, such as stats.gamma(2)"
            raise ValueError(f"the prior of {name} must be {kind}, or a number that holds it")
    if all(isinstance(prior, Real) for prior in priors.values()):
        raise ValueError("every parameter is held: give one of them a distribution as its prior")
    return {name: priors[name] for name in names}


def _quantiles(prior: "rv_frozen", p: ArrayLike) -> np.ndarray:
    """The quantiles of a number, or of a SciPy distribution of either the old or the new kind."""
    if isinstance(prior, Real):
        return np.full(np.shape(p), prior)
    return prior.ppf(p) if hasattr(prior, "ppf") else prior.icdf(p)


class _Target:
    """The log-posterior, at points × coordinates: the solver's, less any that are held."""

    def __init__(self, batch: Batch, priors: dict[str, "rv_frozen"]) -> None:
        self.batch, self.priors = batch, list(priors.values())
        self.free = np.flatnonzero(~batch.held[:, 0])

    def _u(self, points: np.ndarray) -> np.ndarray:
        u = np.repeat(self.batch.box[0], len(points), axis=1)
        u[self.free] = points.T
        return u

    def params(self, points: np.ndarray) -> np.ndarray:
        return self.batch.space.params(self._u(points), self.batch.shift[0])

    def _log_prior(self, points: np.ndarray) -> np.ndarray:
        """The prior's log density in the coordinates: that of the parameters, times the Jacobian.

        Each parameter depends only on its own coordinate and on others that do not depend on it.
        So the Jacobian is triangular, and central differences give its diagonal, but for a factor.
        """
        k = len(self.free)
        steps = 1e-5 * np.vstack([np.zeros(k), np.eye(k), -np.eye(k)])
        moved = self.params((points + steps[:, None]).reshape(-1, k))[self.free]
        moved = moved.reshape(k, len(steps), -1)
        here, up, down = moved[:, 0], moved[:, 1 : k + 1], moved[:, k + 1 :]
        density = np.log(abs(np.diagonal(up - down))).sum(axis=1)
        for j, values in zip(self.free, here, strict=True):
            density += self.priors[j].logpdf(values)
        return density

    def __call__(self, points: np.ndarray) -> np.ndarray:
        batch, u, density = self.batch, self._u(points), self._log_prior(points)
        inside = np.isfinite(density) & ((u >= batch.box[0]) & (u <= batch.box[1])).all(axis=0)
        if inside.any():
            density[inside] -= batch.value(u[:, inside], np.zeros(inside.sum(), int))
        return np.where(inside & np.isfinite(density), density, -np.inf)

    def starts(self, walkers: int, rng: np.random.Generator) -> np.ndarray:
        """The best of many points, drawn from the priors and round the likelihood's optima."""
        batch = self.batch
        drawn = np.array([_quantiles(prior, rng.random(10 * walkers)) for prior in self.priors])
        optima = batch.descend(batch.default_starts(), POLISH).u
        around = optima[:, rng.integers(optima.shape[1], size=3 * walkers)]
        around += rng.standard_normal(around.shape) * np.resize([0.01, 0.1, 1], 3 * walkers)
        points = np.hstack([batch.space.free(drawn, batch.shift[0]), around])[self.free].T
        density = self(points)
        best = np.argsort(-density)[:walkers]
        if density[best[-1]] == -np.inf:
            raise ValueError(
                "the posterior is 0 nearly everywhere: check that each prior lies in its "
                "parameter's range, and suits the unit of time"
            )
        return points[best]


def _warmed_up(
    sampler: "emcee.EnsembleSampler", state: "emcee.State", rng: np.random.Generator
) -> "emcee.State":
    """Run until the walkers have stopped climbing. One that is left far behind joins another."""
    for _ in range(WARM_UP_ROUNDS):
        before = -np.inf if state.log_prob is None else np.median(state.log_prob)
        state = sampler.run_mcmc(state, WARM_UP_STEPS, store=False, skip_initial_state_check=True)
        level = np.median(state.log_prob)
        stranded = state.log_prob < level - 20 - 2 * sampler.ndim  # where there is no probability
        others = rng.choice(np.flatnonzero(~stranded), stranded.sum())
        state.coords[stranded] = state.coords[others]
        state.log_prob[stranded] = state.log_prob[others]
        if level < before + 0.5 and not stranded.any():
            break
    return state


def _chains(target: _Target, steps: int | None, rng: np.random.Generator) -> np.ndarray:
    """Sample by differential evolution and stretch moves, and give parameters × steps × walkers.

    Without `steps`, the chains grow until they are `LONG_ENOUGH`, or have `MOST_STEPS`.
    """
    import emcee

    k = len(target.free)
    walkers = max(WALKERS, 8 * k)
    moves = [
        (emcee.moves.DEMove(), 0.7),
        (emcee.moves.StretchMove(), 0.2),
        (emcee.moves.DEMove(gamma0=1.0), 0.1),  # which can leap from one mode to another
    ]
    sampler = emcee.EnsembleSampler(walkers, k, target, moves=moves, vectorize=True)
    generator = np.random.RandomState(rng.integers(2**32)).get_state()
    state = emcee.State(target.starts(walkers, rng), random_state=generator)
    state = _warmed_up(sampler, state, rng)
    wanted = steps or FIRST_STEPS
    while True:
        more = wanted + wanted // 4 - sampler.iteration  # the first fifth is left out as well
        state = sampler.run_mcmc(state, more, skip_initial_state_check=True)
        points = sampler.get_chain()[-wanted:]
        chains = target.params(points.reshape(-1, k)).reshape(-1, wanted, walkers)
        needed = LONG_ENOUGH * _slowest(chains[target.free])
        if steps or needed <= wanted or wanted >= MOST_STEPS:
            return chains
        wanted = int(min(1.2 * needed, 3 * wanted, MOST_STEPS))


def _slowest(chains: np.ndarray) -> float:
    """The longest autocorrelation time: of a parameter, or of its rank, which no outlier sways."""
    ranks = [chain.argsort(axis=None).argsort().reshape(chain.shape) for chain in chains]
    return max(chain.size / effective_size(chain) for chain in (*chains, *ranks))


def posterior(
    model: str | Model,
    times: ArrayLike | Sample,
    *,
    priors: Mapping[str, "rv_frozen | float"] | None = None,
    event: ArrayLike | None = None,
    count: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    covariates: Covariates | None = None,
    steps: int | None = None,
    seed: int = 0,
) -> Posterior:
    """Draw from the posterior of a model's parameters. It warns if the chains have not converged.

    Args:
        model: A key of the catalog, or a model.
        times: The data, with `event`, `count`, `upper`, `entry` and `covariates`, as in `fit`.
        priors: For every parameter, a SciPy distribution, or a number that holds it. They are
            independent, and cut to the parameters' range. With covariates, the names are those
            of `Fit.params`.
        steps: The length of each walker's chain. By default, as long as it needs, up to 5,000.
        seed: The same seed gives the same draws.
    """
    model, sample = catalog.model(model), as_sample(times, event, count, upper, entry, covariates)
    names = [spec.name for spec in (*model.specs, *slope_specs(sample.design))]
    priors = _checked(priors, names)
    rng = np.random.default_rng(whole_number("seed", seed, 0))
    steps = None if steps is None else whole_number("steps", steps, 10, MAX_STEPS)
    held = {name: float(prior) for name, prior in priors.items() if isinstance(prior, Real)}
    bounds = {name: (value, value) for name, value in held.items()}
    data = data_for(model, sample, "mle")
    check_support(model, data.times)
    target = _Target(batch_for(model, "mle", data, bounds or None), priors)
    with np.errstate(all="ignore"):
        chains = _chains(target, steps, rng)
        lengths = chains.shape[1] / _slowest(chains[target.free])
    converged = bool(lengths >= LONG_ENOUGH)
    if not converged:
        warnings.warn(
            f"the posterior has not converged: its chains are {lengths:.0f} autocorrelation times "
            f"long, and need {LONG_ENOUGH}. Give more steps than {chains.shape[1]:,}",
            stacklevel=2,
        )
    named = dict(zip(names, chains, strict=True))
    named |= {name: np.full(chains.shape[1:], value) for name, value in held.items()}
    return Posterior(model, converged, sample, named)

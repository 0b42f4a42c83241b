"""A criterion away from its optimum: at given parameters, or profiled over a grid."""

import numpy as np
from numpy.typing import ArrayLike

from lifelib.distributions.properties import Distribution
from lifelib.estimation.censored.likelihood import batch_for
from lifelib.estimation.censored.rows import Rows
from lifelib.estimation.fitting import Fit
from lifelib.estimation.solver.batch import Batch, Data, start_values


def objective(d: Distribution, times: ArrayLike, method: str) -> float:
    """What `method` minimises, in its textbook form, for this distribution and these times."""
    batch = Batch(d.model, method, Data(np.asarray(times, float)[None]), own=True)
    u = batch.free(start_values(d.model, d.params, 1))[..., 0]
    return float(batch.objective(batch.derivatives(u).value)[0])


def profile(fit: Fit, **held: ArrayLike) -> np.ndarray:
    """The greatest log-likelihood with the named parameters held at values that broadcast."""
    grids = dict(zip(held, np.broadcast_arrays(*held.values()), strict=True))
    shape = next(iter(grids.values())).shape
    size = int(np.prod(shape))
    if fit.sample.design:
        raise ValueError("a likelihood surface takes no covariates")
    data = fit.data  # each point of the grid is a sample of the batch, with a box of its own
    if isinstance(data, Rows):
        data = data._replace(units=np.repeat(data.units, size, axis=0))
    else:
        data = Data(*(np.repeat(part, size, axis=0) for part in data if part is not None))
    batch = batch_for(fit.model, "mle", data, own=True)
    point = fit.params | {name: grid.ravel() for name, grid in grids.items()}
    near = batch.free(start_values(fit.model, point, size))
    for j in map(fit.model.parameters.index, held):
        batch.box[:, j] = near[j, :, 0]
    starts = np.concatenate([near, batch.default_starts()[:, :, :2]], axis=2)
    return -batch.solve(starts, 40).objective.reshape(shape)

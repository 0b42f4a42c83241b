"""The one solver: damped Newton on a batch of samples, from starts to a diagnosis.

`batch.py` states the problem in the coordinates of `space.py`, and `newton.py` solves it.
`search.py` chooses the starts for one sample, and `scouting.py` for many. `direct.py` and
`ridges.py` check the result, and `diagnosis.py` puts its status in words.

Arrays hold k parameters on their first axis, m samples on the next, and s starts on the last.

- `u` are the solver's *coordinates*: logarithms of the parameters, free of the unit of time.
- A *run* is the descent from one start. It has *settled* if it ended with nothing left to gain.
- A *kernel* is the generated function that gives a criterion's sum, gradient and Hessian in `u`.
- The *walls* are the farthest coordinates that a search visits; the *box* adds the user's bounds.
- A coordinate is *held* by equal bounds, or *pinned* because the others can do all that it does.
- A *guarded* model is a user's own, whose formulas may cancel, so its kernel is checked.
- A criterion's `unit` is the change in it that matters as much as 1 does in a log-likelihood.
"""

# What the paper prints. `lifelib check` reads this file too; docs/paper-file.md is the reference.
version: 1
title: A made-up paper on the Marshall-Olkin exponential distribution
model:
  name: MOE
  sf: '$\frac{\alpha e^{-\lambda x}}{1 - (1 - \alpha) e^{-\lambda x}}$'
grid: [{alpha: 0.3, lam: 0.7}, {alpha: 2, lam: 1.5}, {alpha: 15, lam: 2}]

formulas:
  - where: eq 3
    section: distribution
    pdf: '$\frac{\alpha\lambda e^{-\lambda x}}{[1 - (1 - \alpha) e^{-\lambda x}]^2}$'
  - where: eq 5
    section: properties
    quantile: log((1 + alpha*u) / (1 - u)) / lam
    corrected: log(1 + alpha*u / (1 - u)) / lam
    cause: bracket

shapes:
  - {where: theorem 1, section: distribution, hazard: increasing, when: alpha > 1}

causes:
  bracket:
    title: The quantile function has a bracket in the wrong place
    text: Only $\alpha u$ is divided by $1 - u$.
    changes: nothing

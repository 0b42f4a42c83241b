# Families from the literature, with their closed forms: a model-labelled transcription.
# Every claim is true. tests/claims/test_families.py verifies each one with SciPy alone.


exponentiated exponential:
  model: {cdf: (1 - exp(-lam*x))^a}
  pdf: a*lam*exp(-lam*x)*(1 - exp(-lam*x))^(a - 1)
  hazard: a*lam*exp(-lam*x)*(1 - exp(-lam*x))^(a - 1)/(1 - (1 - exp(-lam*x))^a)
  reversed_hazard: a*lam*exp(-lam*x)/(1 - exp(-lam*x))
  quantile: -log(1 - u^(1/a))/lam
  median: -log(1 - 2^(-1/a))/lam
  mode: log(a)/lam
  mean: (digamma(a + 1) - digamma(1))/lam
  variance: (polygamma(1, 1) - polygamma(1, a + 1))/lam^2
  mgf: gamma(a + 1)*gamma(1 - t/lam)/gamma(a + 1 - t/lam)
  entropy: -log(a*lam) + (a - 1)/a + digamma(a + 1) - digamma(1)
  order_cdf: lowerbeta(i, n - i + 1, (1 - exp(-lam*x))^a)/beta(i, n - i + 1)
  loglik: n*log(a*lam) + sum((a - 1)*log(1 - exp(-lam*x[i])) - lam*x[i], i, 1, n)
Weibull:
  model: {sf: exp(-(x/s)^c)}
  pdf: c/s*(x/s)^(c - 1)*exp(-(x/s)^c)
  hazard: c/s*(x/s)^(c - 1)
  cumulative_hazard: (x/s)^c
  quantile: s*(-log(1 - u))^(1/c)
  mode: s*((c - 1)/c)^(1/c)
  moment: s^r*gamma(1 + r/c)
  variance: s^2*(gamma(1 + 2/c) - gamma(1 + 1/c)^2)
  cv: sqrt(gamma(1 + 2/c)/gamma(1 + 1/c)^2 - 1)
  skewness: (gamma(1 + 3/c) - 3*gamma(1 + 1/c)*gamma(1 + 2/c) + 2*gamma(1 + 1/c)^3)/(gamma(1 + 2/c) - gamma(1 + 1/c)^2)^(3/2)
  incomplete_moment: s^r*lowergamma(1 + r/c, (x/s)^c)
  mean_residual_life: s/c*exp((x/s)^c)*uppergamma(1/c, (x/s)^c)
  entropy: euler_gamma*(1 - 1/c) + log(s/c) + 1
  renyi_entropy: log(s/c) + log(gamma(q + (1 - q)/c)/q^(q + (1 - q)/c))/(1 - q)
  lorenz: lowergamma(1 + 1/c, -log(1 - p))/gamma(1 + 1/c)
gamma:
  model: {pdf: b^a*x^(a - 1)*exp(-b*x)/gamma(a)}
  cdf: lowergamma(a, b*x)/gamma(a)
  hazard: b^a*x^(a - 1)*exp(-b*x)/uppergamma(a, b*x)
  quantile: gammaincinv(a, u)/b
  mode: (a - 1)/b
  moment: gamma(a + r)/(b^r*gamma(a))
  variance: a/b^2
  skewness: 2/sqrt(a)
  kurtosis: 6/a
  mgf: (1 - t/b)^(-a)
  mean_deviation: 2*a^a*exp(-a)/(b*gamma(a))
  entropy: a - log(b) + loggamma(a) + (1 - a)*digamma(a)
lognormal:
  model: {cdf: Phi((log(x) - mu)/sigma), ranges: {mu: [-inf, inf]}}
  pdf: exp(-(log(x) - mu)^2/(2*sigma^2))/(x*sigma*sqrt(2*pi))
  quantile: exp(mu + sigma*Phiinv(u))
  median: exp(mu)
  mode: exp(mu - sigma^2)
  moment: exp(r*mu + r^2*sigma^2/2)
  variance: (exp(sigma^2) - 1)*exp(2*mu + sigma^2)
  skewness: (exp(sigma^2) + 2)*sqrt(exp(sigma^2) - 1)
  entropy: mu + log(2*pi*e*sigma^2)/2
  lorenz: Phi(Phiinv(p) - sigma)
inverse Gaussian:
  model: {cdf: Phi(sqrt(lam/x)*(x/mu - 1)) + exp(2*lam/mu)*Phi(-sqrt(lam/x)*(x/mu + 1))}
  pdf: sqrt(lam/(2*pi*x^3))*exp(-lam*(x - mu)^2/(2*mu^2*x))
  mean: mu
  variance: mu^3/lam
  mode: mu*(sqrt(1 + 9*mu^2/(4*lam^2)) - 3*mu/(2*lam))
  skewness: 3*sqrt(mu/lam)
  kurtosis: 3 + 15*mu/lam
  moment: sqrt(2*lam/pi)*exp(lam/mu)*mu^(r - 1/2)*besselk(r - 1/2, lam/mu)
  mgf: exp(lam/mu*(1 - sqrt(1 - 2*mu^2*t/lam)))
Birnbaum-Saunders:
  model: {cdf: Phi((sqrt(x/b) - sqrt(b/x))/a)}
  pdf: (sqrt(b/x) + (b/x)^(3/2))/(2*a*b*sqrt(2*pi))*exp(-(x/b + b/x - 2)/(2*a^2))
  quantile: b/4*(a*Phiinv(u) + sqrt(a^2*Phiinv(u)^2 + 4))^2
  mean: b*(1 + a^2/2)
  variance: (a*b)^2*(1 + 5*a^2/4)
  skewness: 4*a*(11*a^2 + 6)/(5*a^2 + 4)^(3/2)
Gompertz:
  model: {hazard: a*exp(b*x)}
  sf: exp(-a/b*(exp(b*x) - 1))
  pdf: a*exp(b*x - a/b*(exp(b*x) - 1))
  quantile: log(1 - b/a*log(1 - u))/b
  mode: log(b/a)/b
  mean: -exp(a/b)*Ei(-a/b)/b
linear failure rate:
  model: {cumulative_hazard: a*x + b*x^2/2}
  pdf: (a + b*x)*exp(-a*x - b*x^2/2)
  hazard: a + b*x
  quantile: (sqrt(a^2 - 2*b*log(1 - u)) - a)/b
  mode: 1/sqrt(b) - a/b
  mean: sqrt(2*pi/b)*exp(a^2/(2*b))*Phi(-a/sqrt(b))
Chen:
  model: {cdf: 1 - exp(lam*(1 - exp(x^b)))}
  pdf: lam*b*x^(b - 1)*exp(x^b + lam*(1 - exp(x^b)))
  hazard: lam*b*x^(b - 1)*exp(x^b)
  quantile: log(1 - log(1 - u)/lam)^(1/b)
  median: log(1 + log(2)/lam)^(1/b)
Nadarajah-Haghighi:
  model: {sf: exp(1 - (1 + lam*x)^a)}
  pdf: a*lam*(1 + lam*x)^(a - 1)*exp(1 - (1 + lam*x)^a)
  hazard: a*lam*(1 + lam*x)^(a - 1)
  quantile: ((1 - log(1 - u))^(1/a) - 1)/lam
  mean: (e*uppergamma(1 + 1/a, 1) - 1)/lam
  moment: e/lam^r*sum(binomial(r, j)*(-1)^(r - j)*uppergamma(1 + j/a, 1), j, 0, r)
modified Weibull:
  model: {cdf: 1 - exp(-a*x^b*exp(lam*x))}
  pdf: a*(b + lam*x)*x^(b - 1)*exp(lam*x)*exp(-a*x^b*exp(lam*x))
  hazard: a*(b + lam*x)*x^(b - 1)*exp(lam*x)
  quantile: b/lam*lambertw(lam/b*(-log(1 - u)/a)^(1/b))
flexible Weibull:
  model: {cdf: 1 - exp(-exp(a*x - b/x))}
  pdf: (a + b/x^2)*exp(a*x - b/x)*exp(-exp(a*x - b/x))
  hazard: (a + b/x^2)*exp(a*x - b/x)
  quantile: (log(-log(1 - u)) + sqrt(log(-log(1 - u))^2 + 4*a*b))/(2*a)
exponentiated Weibull:
  model: {cdf: (1 - exp(-(x/s)^c))^a}
  pdf: a*c/s*(x/s)^(c - 1)*exp(-(x/s)^c)*(1 - exp(-(x/s)^c))^(a - 1)
  quantile: s*(-log(1 - u^(1/a)))^(1/c)
  moment: a*s^r*gamma(1 + r/c)*sum((-1)^j*binomial(a - 1, j)/(j + 1)^(1 + r/c), j, 0, inf)
  order_pdf: a*c/s*(x/s)^(c - 1)*exp(-(x/s)^c)*(1 - exp(-(x/s)^c))^(a*i - 1)*(1 - (1 - exp(-(x/s)^c))^a)^(n - i)/beta(i, n - i + 1)
Marshall-Olkin exponential:
  model: {sf: a*exp(-lam*x)/(1 - (1 - a)*exp(-lam*x))}
  pdf: a*lam*exp(-lam*x)/(1 - (1 - a)*exp(-lam*x))^2
  hazard: lam/(1 - (1 - a)*exp(-lam*x))
  quantile: log(1 + a*u/(1 - u))/lam
  mode: log(a - 1)/lam
  mean: -a*log(a)/(lam*(1 - a))
  moment: a*gamma(r + 1)*polylog(r, 1 - a)/((1 - a)*lam^r)
exponential-logarithmic:
  model: {sf: log(1 - (1 - p)*exp(-b*x))/log(p), ranges: {p: [0, 1]}}
  pdf: -b*(1 - p)*exp(-b*x)/(log(p)*(1 - (1 - p)*exp(-b*x)))
  median: log(1 + sqrt(p))/b
  moment: -factorial(r)*polylog(r + 1, 1 - p)/(b^r*log(p))
  mgf: -b*(1 - p)/(log(p)*(b - t))*hyp2f1(1, (b - t)/b, (2*b - t)/b, 1 - p)
transmuted exponential:
  model: {cdf: (1 - exp(-b*x))*(1 + lam*exp(-b*x)), ranges: {lam: [-1, 1]}}
  pdf: b*exp(-b*x)*(1 - lam + 2*lam*exp(-b*x))
  mean: (2 - lam)/(2*b)
  moment: factorial(r)*(1 - lam + lam/2^r)/b^r
  mgf: b*(1 - lam)/(b - t) + 2*b*lam/(2*b - t)
alpha power exponential:
  model: {cdf: (a^(1 - exp(-lam*x)) - 1)/(a - 1)}
  pdf: log(a)/(a - 1)*lam*exp(-lam*x)*a^(1 - exp(-lam*x))
  quantile: -log(1 - log(1 + u*(a - 1))/log(a))/lam
  moment: a*factorial(r)/((1 - a)*lam^r)*sum((-log(a))^k/(k^r*factorial(k)), k, 1, inf)
generalised gamma:
  model: {cdf: 'lowergamma(k, (x/s)^c)/gamma(k)'}
  pdf: c/s*(x/s)^(c*k - 1)*exp(-(x/s)^c)/gamma(k)
  quantile: s*gammaincinv(k, u)^(1/c)
  mode: s*(k - 1/c)^(1/c)
  moment: s^r*gamma(k + r/c)/gamma(k)
  entropy: log(s*gamma(k)/c) + k + (1/c - k)*digamma(k)
beta exponential:
  model: {pdf: 'lam*exp(-b*lam*x)*(1 - exp(-lam*x))^(a - 1)/beta(a, b)'}
  cdf: lowerbeta(a, b, 1 - exp(-lam*x))/beta(a, b)
  mean: (digamma(a + b) - digamma(b))/lam
  variance: (polygamma(1, b) - polygamma(1, a + b))/lam^2
  mgf: beta(b - t/lam, a)/beta(a, b)
Muth:
  model: {sf: exp(a*x - (exp(a*x) - 1)/a), ranges: {a: [0, 1]}}
  pdf: (exp(a*x) - a)*exp(a*x - (exp(a*x) - 1)/a)
  quantile: log(1 - u)/a - lambertw((u - 1)/(a*exp(1/a)), -1)/a - 1/a^2
  variance: 2/a*exp(1/a)*uppergamma(0, 1/a) - 1
half-logistic:
  model: {cdf: (1 - exp(-x/s))/(1 + exp(-x/s))}
  pdf: 2*exp(-x/s)/(s*(1 + exp(-x/s))^2)
  quantile: s*log((1 + u)/(1 - u))
  mean: s*log(4)
  variance: s^2*(pi^2/3 - log(4)^2)
  moment: 2*s^r*factorial(r)*sum((-1)^(k - 1)/k^r, k, 1, inf)

# Heavy tails
Lomax:
  model: {sf: (1 + x/s)^(-a)}
  pdf: a/s*(1 + x/s)^(-a - 1)
  hazard: a/(s + x)
  quantile: s*((1 - u)^(-1/a) - 1)
  mean: s/(a - 1)
  variance: s^2*a/((a - 1)^2*(a - 2))
  skewness: 2*(1 + a)/(a - 3)*sqrt((a - 2)/a)
  kurtosis: 6*(a^3 + a^2 - 6*a - 2)/(a*(a - 3)*(a - 4))
  moment: s^r*gamma(a - r)*gamma(1 + r)/gamma(a)
  mean_residual_life: (s + x)/(a - 1)
  entropy: log(s/a) + 1 + 1/a
  tsallis_entropy: (1 - a^q*s^(1 - q)/(q*(a + 1) - 1))/(q - 1)
Pareto:
  model: {cdf: 1 - (m/x)^a, support: [m, inf]}
  pdf: a*m^a/x^(a + 1)
  quantile: m*(1 - u)^(-1/a)
  moment: a*m^r/(a - r)
  variance: m^2*a/((a - 1)^2*(a - 2))
  mean_deviation: 2*m/(a - 1)*(1 - 1/a)^(a - 1)
  entropy: log(m/a) + 1 + 1/a
  lorenz: 1 - (1 - p)^(1 - 1/a)
  bonferroni: (1 - (1 - p)^(1 - 1/a))/p
Burr XII:
  model: {sf: (1 + x^c)^(-k)}
  pdf: c*k*x^(c - 1)*(1 + x^c)^(-k - 1)
  hazard: c*k*x^(c - 1)/(1 + x^c)
  quantile: ((1 - u)^(-1/k) - 1)^(1/c)
  mode: ((c - 1)/(k*c + 1))^(1/c)
  moment: k*beta(k - r/c, 1 + r/c)
Dagum:
  model: {cdf: (1 + (x/b)^(-a))^(-d)}
  pdf: a*d/x*(x/b)^(a*d)/((x/b)^a + 1)^(d + 1)
  quantile: b*(u^(-1/d) - 1)^(-1/a)
  mode: b*((a*d - 1)/(a + 1))^(1/a)
  moment: b^r*gamma(d + r/a)*gamma(1 - r/a)/gamma(d)
  lorenz: lowerbeta(d + 1/a, 1 - 1/a, p^(1/d))/beta(d + 1/a, 1 - 1/a)
log-logistic:
  model: {cdf: 1/(1 + (x/a)^(-b))}
  pdf: b/a*(x/a)^(b - 1)/(1 + (x/a)^b)^2
  odds: (x/a)^b
  quantile: a*(u/(1 - u))^(1/b)
  mode: a*((b - 1)/(b + 1))^(1/b)
  moment: a^r*r*pi/b/sin(r*pi/b)
  entropy: log(a/b) + 2
Frechet:
  model: {cdf: exp(-(s/x)^a)}
  pdf: a/s*(s/x)^(a + 1)*exp(-(s/x)^a)
  reversed_hazard: a*s^a/x^(a + 1)
  quantile: s*(-log(u))^(-1/a)
  mode: s*(a/(1 + a))^(1/a)
  moment: s^r*gamma(1 - r/a)
  incomplete_moment: s^r*uppergamma(1 - r/a, (s/x)^a)
  entropy: 1 + euler_gamma/a + euler_gamma + log(s/a)
inverse gamma:
  model: {pdf: b^a*x^(-a - 1)*exp(-b/x)/gamma(a)}
  cdf: uppergamma(a, b/x)/gamma(a)
  mode: b/(a + 1)
  mean: b/(a - 1)
  variance: b^2/((a - 1)^2*(a - 2))
  skewness: 4*sqrt(a - 2)/(a - 3)
  entropy: a + log(b*gamma(a)) - (1 + a)*digamma(a)
beta prime:
  model: {pdf: 'x^(a - 1)*(1 + x)^(-a - b)/beta(a, b)'}
  cdf: lowerbeta(a, b, x/(1 + x))/beta(a, b)
  mode: (a - 1)/(b + 1)
  moment: beta(a + r, b - r)/beta(a, b)
  variance: a*(a + b - 1)/((b - 2)*(b - 1)^2)
half-Cauchy:
  model: {cdf: 2/pi*atan(x/s)}
  pdf: 2/(pi*s*(1 + (x/s)^2))
  quantile: s*tan(pi*u/2)
  entropy: log(2*pi*s)
Levy:
  model: {cdf: erfc(sqrt(c/(2*x)))}
  pdf: sqrt(c/(2*pi))*exp(-c/(2*x))/x^(3/2)
  mode: c/3
  quantile: c/Phiinv(1 - u/2)^2
  entropy: (1 + 3*euler_gamma + log(16*pi*c^2))/2
Davies:
  model: {quantile: c*u^a/(1 - u)^b}
  median: c*2^(b - a)
  moment: c^r*beta(1 + r*a, 1 - r*b)

# Of Lindley's type
Lindley:
  model: {cdf: 1 - (1 + th + th*x)/(1 + th)*exp(-th*x)}
  pdf: th^2/(1 + th)*(1 + x)*exp(-th*x)
  hazard: th^2*(1 + x)/(1 + th + th*x)
  quantile: -1 - 1/th - lambertw((1 + th)*(u - 1)*exp(-1 - th), -1)/th
  mode: (1 - th)/th
  moment: factorial(r)*(th + r + 1)/(th^r*(th + 1))
  variance: (th^2 + 4*th + 2)/(th^2*(th + 1)^2)
  cv: sqrt(th^2 + 4*th + 2)/(th + 2)
  skewness: 2*(th^3 + 6*th^2 + 6*th + 2)/(th^2 + 4*th + 2)^(3/2)
  kurtosis: 3*(3*th^4 + 24*th^3 + 44*th^2 + 32*th + 8)/(th^2 + 4*th + 2)^2
  mean_residual_life: (2 + th + th*x)/(th*(1 + th + th*x))
  mgf: th^2*(th - t + 1)/((th + 1)*(th - t)^2)
  mean_deviation: 2*(th^2 + 4*th + 4)/(th*(th + 1)^2)*exp(-(th + 2)/(th + 1))
power Lindley:
  model: {sf: (1 + b*x^a/(b + 1))*exp(-b*x^a)}
  pdf: a*b^2/(b + 1)*(1 + x^a)*x^(a - 1)*exp(-b*x^a)
  hazard: a*b^2*(1 + x^a)*x^(a - 1)/(b + 1 + b*x^a)
  quantile: (-1 - 1/b - lambertw(-(b + 1)*(1 - u)*exp(-b - 1), -1)/b)^(1/a)
  moment: r*gamma(r/a)*(a*(b + 1) + r)/(a^2*b^(r/a)*(b + 1))
exponentiated Lindley:
  model: {cdf: (1 - (1 + lam + lam*x)/(1 + lam)*exp(-lam*x))^a}
  pdf: a*lam^2/(1 + lam)*(1 + x)*exp(-lam*x)*(1 - (1 + lam + lam*x)/(1 + lam)*exp(-lam*x))^(a - 1)
  quantile: -1 - 1/lam - lambertw((1 + lam)*(u^(1/a) - 1)*exp(-1 - lam), -1)/lam
inverse Lindley:
  model: {cdf: (1 + th/((1 + th)*x))*exp(-th/x)}
  pdf: th^2/(1 + th)*(1 + x)/x^3*exp(-th/x)
  mode: (th - 3 + sqrt((th - 3)^2 + 8*th))/4
  quantile: -1/(1 + 1/th + lambertw(-u*(1 + th)*exp(-1 - th), -1)/th)
weighted Lindley:
  model: {pdf: th^(c + 1)/((th + c)*gamma(c))*x^(c - 1)*(1 + x)*exp(-th*x)}
  sf: ((th + c)*uppergamma(c, th*x) + (th*x)^c*exp(-th*x))/((th + c)*gamma(c))
  mean: c*(th + c + 1)/(th*(th + c))
  moment: (th + c + r)*gamma(c + r)/(th^r*(th + c)*gamma(c))
  variance: ((c + 1)*(th + c)^2 - th^2)/(th^2*(th + c)^2)
Akash:
  model: {pdf: th^3/(th^2 + 2)*(1 + x^2)*exp(-th*x)}
  cdf: 1 - (1 + th*x*(th*x + 2)/(th^2 + 2))*exp(-th*x)
  hazard: th^3*(1 + x^2)/(th*x*(th*x + 2) + th^2 + 2)
  moment: factorial(r)*(th^2 + (r + 1)*(r + 2))/(th^r*(th^2 + 2))
  variance: (th^4 + 16*th^2 + 12)/(th^2*(th^2 + 2)^2)
  mean_residual_life: (th^2*x^2 + 4*th*x + th^2 + 6)/(th*(th*x*(th*x + 2) + th^2 + 2))
xgamma:
  model: {cdf: 1 - (1 + th + th*x + th^2*x^2/2)/(1 + th)*exp(-th*x)}
  pdf: th^2/(1 + th)*(1 + th*x^2/2)*exp(-th*x)
  mean: (th + 3)/(th*(1 + th))
  variance: (th^2 + 8*th + 3)/(th^2*(1 + th)^2)
  mgf: th^2/(1 + th)*(1/(th - t) + th/(th - t)^3)

# On a bounded interval
Kumaraswamy:
  model: {cdf: 1 - (1 - x^a)^b, support: [0, 1]}
  pdf: a*b*x^(a - 1)*(1 - x^a)^(b - 1)
  hazard: a*b*x^(a - 1)/(1 - x^a)
  quantile: (1 - (1 - u)^(1/b))^(1/a)
  mode: ((a - 1)/(a*b - 1))^(1/a)
  moment: b*beta(1 + r/a, b)
  variance: b*beta(1 + 2/a, b) - (b*beta(1 + 1/a, b))^2
  incomplete_moment: b*lowerbeta(1 + r/a, b, x^a)
  entropy: 1 - 1/b + (1 - 1/a)*(digamma(b + 1) + euler_gamma) - log(a*b)
beta:
  model: {pdf: 'x^(a - 1)*(1 - x)^(b - 1)/beta(a, b)', support: [0, 1]}
  cdf: lowerbeta(a, b, x)/beta(a, b)
  quantile: betaincinv(a, b, u)
  mode: (a - 1)/(a + b - 2)
  moment: beta(a + r, b)/beta(a, b)
  variance: a*b/((a + b)^2*(a + b + 1))
  skewness: 2*(b - a)*sqrt(a + b + 1)/((a + b + 2)*sqrt(a*b))
  mgf: hyp1f1(a, a + b, t)
  mean_deviation: 2*a^a*b^b/(beta(a, b)*(a + b)^(a + b + 1))
  entropy: log(beta(a, b)) - (a - 1)*digamma(a) - (b - 1)*digamma(b) + (a + b - 2)*digamma(a + b)
Topp-Leone:
  model: {cdf: (x*(2 - x))^b, support: [0, 1]}
  pdf: 2*b*(1 - x)*(x*(2 - x))^(b - 1)
  quantile: 1 - sqrt(1 - u^(1/b))
  mean: 1 - 4^b*gamma(1 + b)^2/gamma(2 + 2*b)
  mode: 1 - 1/sqrt(2*b - 1)
unit gamma:
  model: {pdf: b^a/gamma(a)*x^(b - 1)*(-log(x))^(a - 1), support: [0, 1]}
  cdf: uppergamma(a, -b*log(x))/gamma(a)
  moment: (b/(b + r))^a
  variance: (b/(b + 2))^a - (b/(b + 1))^(2*a)
unit Weibull:
  model: {cdf: exp(-a*(-log(x))^b), support: [0, 1]}
  pdf: a*b/x*(-log(x))^(b - 1)*exp(-a*(-log(x))^b)
  quantile: exp(-(-log(u)/a)^(1/b))
  median: exp(-(log(2)/a)^(1/b))
unit Lindley:
  model: {cdf: 1 - (1 - th*x/((1 + th)*(x - 1)))*exp(-th*x/(1 - x)), support: [0, 1]}
  pdf: th^2/(1 + th)*(1 - x)^(-3)*exp(-th*x/(1 - x))
  hazard: th^2/((th - x + 1)*(x - 1)^2)
  mean: 1/(1 + th)
  variance: (th^2*exp(th)*expint(1, th) - th + 1)/(1 + th) - 1/(1 + th)^2
unit Gompertz:
  model: {cdf: exp(-a*(x^(-b) - 1)), support: [0, 1]}
  pdf: a*b*x^(-b - 1)*exp(-a*(x^(-b) - 1))
  quantile: (1 - log(u)/a)^(-1/b)
  moment: a^(r/b)*exp(a)*uppergamma(1 - r/b, a)
power function:
  model: {cdf: (x/th)^a, support: [0, th]}
  pdf: a*x^(a - 1)/th^a
  quantile: th*u^(1/a)
  moment: a*th^r/(a + r)
  variance: a*th^2/((a + 2)*(a + 1)^2)
  entropy: log(th/a) + 1 - 1/a
  lorenz: p^(1 + 1/a)
Govindarajulu:
  model: {quantile: s*((b + 1)*u^b - b*u^(b + 1))}
  mean: 2*s/(b + 2)
  median: s*(b + 2)/2^(b + 1)

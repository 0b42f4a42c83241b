# Writes the data sets, and R's fits to them. Standard errors are those of the location's
# coefficients, and then of the other parameters on their unconstrained scales.
library(flexsurv)
data(bcdeter, channing, package = "KMsurv")
home <- subset(channing, age > ageentry)
sexes <- c("m", "f")
year <- with(home, ageentry + 12 * ceiling((age - ageentry) / 12))
sets <- list(
  cosmesis = with(bcdeter, data.frame(lower, upper, entry = 0, chemo = treat - 1)),
  channing = with(home, data.frame(
    lower = age, upper = ifelse(death, age, NA), entry = ageentry, sex = sexes[gender]
  )),
  yearly = with(home, data.frame(
    lower = ifelse(death, year - 12, age), upper = ifelse(death, year, NA),
    entry = ageentry, sex = sexes[gender]
  )),
  lung = with(survival::lung, data.frame(
    lower = time, upper = ifelse(status == 2, time, NA), entry = 0, age, sex = sexes[sex]
  ))
)
for (name in names(sets)) {
  write.csv(sets[[name]], paste0(name, ".csv"), row.names = FALSE, quote = FALSE, na = "")
}

rows <- NULL
record <- function(package, name, model, terms, loglik, se) {
  rows <<- rbind(rows, data.frame(
    program = paste(package, packageVersion(package)), data = name, model,
    covariates = paste(terms, collapse = " "), loglik, se = paste(signif(se, 8), collapse = " ")
  ))
}
for (name in c("cosmesis", "channing", "lung")) for (regressed in c(FALSE, TRUE)) {
  d <- sets[[name]]
  terms <- if (regressed) names(d)[-(1:3)]
  d$y <- if (name == "channing") {
    with(d, Surv(entry, lower, !is.na(upper)))
  } else {
    with(d, Surv(ifelse(lower > 0, lower, NA), upper, type = "interval2"))
  }
  formula <- reformulate(c("1", terms), "y")
  others <- list(channing = c("weibull", "lognormal"), lung = "gengamma", cosmesis = "gengamma")
  for (model in if (name != "channing") c("weibull", "lognormal", "loglogistic")) {
    f <- survreg(formula, d, dist = model, control = list(rel.tolerance = 1e-13))
    record("survival", name, model, terms, f$loglik[2], sqrt(diag(vcov(f))))
  }
  for (model in others[[name]]) {
    k <- length(terms) + 2 + (model == "gengamma")
    control <- list(reltol = 1e-15, maxit = 5000, ndeps = rep(1e-5, k))
    given <- list(formula, data = d, dist = model, control = control)
    if (model == "weibull") given$inits <- c(5, 1000)  # its own start ends far from the optimum
    f <- do.call(flexsurvreg, given)
    first <- unique(c(f$dlist$location, rownames(f$res.t)[f$covpars], rownames(f$res.t)))
    record("flexsurv", name, model, terms, f$loglik, f$res.t[first, "se"])
  }
}
write.csv(rows, "fits.csv", row.names = FALSE, quote = FALSE)

# Rscript peers.R FITTER FILE: fits each row of a CSV file, whose first three columns are a start.
# It prints the processor time of the loop, and then each log-likelihood.

library(survival)

alw_loss <- function(u, x) {
  alpha <- exp(u[1])
  theta <- exp(u[3])
  H <- (x / exp(u[2]))^theta
  -sum(log(alpha * theta / log1p(alpha)) + log(H / x) - H - log1p(-alpha * expm1(-H)))
}

fitters <- list(
  survreg = function(x, start) survreg(Surv(x) ~ 1, dist = "weibull")$loglik[1],
  optim = function(x, start) -optim(log(start), alw_loss, x = x, method = "BFGS")$value
)

arguments <- commandArgs(trailingOnly = TRUE)
fitter <- fitters[[arguments[1]]]
rows <- unname(as.matrix(read.csv(arguments[2], header = FALSE)))
fit_row <- function(i) fitter(rows[i, -(1:3)], rows[i, 1:3])
invisible(sapply(1:5, fit_row)) # R compiles a function in its first calls
seconds <- system.time(logliks <- sapply(seq_len(nrow(rows)), fit_row))
cat(sprintf("%.17g", c(seconds[["user.self"]] + seconds[["sys.self"]], logliks)), sep = "\n")

# Runs the design of agreement.yaml with mice, and writes mice.csv and replications.csv.
# From this folder: Rscript mice.R (about four minutes).
suppressMessages(library(mice))
set.seed(2026)
replications <- 500
n <- 200
truth <- c(mean = 1, slope = 0.5)
imputers <- c(normal = "norm", pmm = "pmm")

generate <- function(mechanism) {
  x <- rnorm(n)
  z <- 0.5 * x + rnorm(n)
  y <- 1 + 0.5 * x + 0.5 * z + rnorm(n)
  tilt <- if (mechanism == "MAR") 1 else 0
  y[runif(n) > plogis(0.8 + tilt * x)] <- NA
  z[runif(n) > plogis(1.2 - tilt * x)] <- NA
  data.frame(x, z, y)
}

# Rubin's rules for one coefficient: the estimate, its standard error and its 95% interval.
pooled <- function(completed, formula, term) {
  fits <- lapply(completed, function(data) lm(formula, data))
  result <- pool.scalar(
    sapply(fits, function(fit) coef(fit)[[term]]),
    sapply(fits, function(fit) vcov(fit)[term, term]),
    n = n, k = length(coef(fits[[1]]))
  )
  c(estimate = result$qbar, se = sqrt(result$t), margin = qt(0.975, result$df) * sqrt(result$t))
}

analyse <- function(data, imputer) {
  completed <- complete(mice(data, m = 5, maxit = 5, method = imputer, printFlag = FALSE), "all")
  rbind(mean = pooled(completed, y ~ 1, "(Intercept)"), slope = pooled(completed, y ~ x + z, "z"))
}

rows <- list()
for (mechanism in c("MCAR", "MAR")) {
  datasets <- replicate(replications, generate(mechanism), simplify = FALSE)
  for (method in names(imputers)) {
    results <- sapply(datasets, analyse, imputers[[method]], simplify = "array")
    for (estimand in names(truth)) {
      error <- results[estimand, "estimate", ] - truth[[estimand]]
      value <- c(
        bias = mean(error),
        sd = sd(error),
        mean_se = mean(results[estimand, "se", ]),
        coverage = mean(abs(error) <= results[estimand, "margin", ])
      )
      rows[[length(rows) + 1]] <- data.frame(
        mechanism, method, estimand, metric = names(value), value = sprintf("%.4f", value), scale = 1
      )
    }
  }
}
write.csv(do.call(rbind, rows), "mice.csv", row.names = FALSE, quote = FALSE)
write.csv(
  data.frame(table = "mice", replications, fixed_population = "no", truncated = "no"),
  "replications.csv", row.names = FALSE, quote = FALSE
)

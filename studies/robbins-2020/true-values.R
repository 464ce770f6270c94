# Prints the true values stated in mixed-data.yaml. The population is integrated by Gauss rules, so
# they have no Monte Carlo error. Standard errors are the large-sample ones at n = 2000.
gauss <- function(off) {
  jacobi <- diag(0, length(off) + 1)
  jacobi[row(jacobi) == col(jacobi) + 1] <- off
  e <- eigen(jacobi, symmetric = TRUE)
  list(x = e$values, w = e$vectors[1, ]^2)
}
hermite <- gauss(sqrt(1:15))
legendre <- gauss((1:19) / sqrt(4 * (1:19)^2 - 1))
between <- function(a, b) list(x = (a + b + (b - a) * legendre$x) / 2, w = (b - a) * legendre$w)
gamma <- c(-1 / 2, 1 / 4, -1 / 4, 1 / 2)
rho <- c(1 / 3, 1 / 5, -1 / 3, -1 / 5)

g <- expand.grid(a = 1:16, b = 1:16, X1 = 1:4)
psi2 <- hermite$x[g$a]
psi3 <- psi2 / 2 + sqrt(3 / 4) * hermite$x[g$b]
base <- data.frame(X1 = factor(g$X1), X2 = gamma[g$X1] + psi2, X3 = gamma[g$X1] + psi3)
population <- do.call(rbind, lapply(0:7, function(cell) {
  X4 <- cell %% 2
  X5 <- cell %/% 2 + 1
  z4 <- between(c(-7, 0)[X4 + 1], c(0, 7)[X4 + 1])
  z5 <- between(c(-7, -1.5, 0, 1.5)[X5], c(-1.5, 0, 1.5, 7)[X5])
  all <- event <- 0
  for (i in 1:20) for (j in 1:20) {
    psi4 <- z4$x[i] - gamma[g$X1]
    psi5 <- z5$x[j] - gamma[g$X1]
    mass <- z4$w[i] * dnorm(psi4, (psi2 + psi3) / 3, sqrt(2 / 3)) *
      z5$w[j] * dnorm(psi5, (psi2 + psi3 + psi4) / 4, sqrt(5 / 8))
    all <- all + mass
    event <- event + mass * plogis(rho[g$X1] + psi2 / 2 - psi3 / 2 - psi4 / 3 + psi5 / 3)
  }
  w <- hermite$w[g$a] * hermite$w[g$b] / 4
  rbind(cbind(base, X4, X5, X6 = 0, w = w * (all - event)), cbind(base, X4, X5, X6 = 1, w = w * event))
}))
stopifnot(abs(sum(population$w) - 1) < 1e-7)
w <- 2000 * population$w
population$w <- NULL

show <- function(label, terms, values) cat(label, paste(terms, round(values, 5)), sep = "\n  ")
x <- model.matrix(~ 0 + ., population)
lower <- which(upper.tri(diag(9), diag = TRUE), arr.ind = TRUE)
show("cov", paste0(colnames(x)[lower[, 2]], ":", colnames(x)[lower[, 1]]), cov.wt(x, w, method = "ML")$cov[lower])
for (y in names(population)) {
  formula <- reformulate(".", y)
  if (y == "X1") {
    fit <- nnet::multinom(formula, population, weights = w, trace = FALSE, reltol = 1e-14, Hess = TRUE)
    variance <- diag(vcov(fit))
    values <- c(t(coef(fit)))
  } else {
    binary <- y %in% c("X4", "X6")
    fit <- glm(formula, if (binary) quasibinomial else gaussian, population, weights = w)
    variance <- diag(summary(fit)$cov.unscaled) * if (binary) 1 else deviance(fit) / 2000
    values <- coef(fit)
  }
  show(paste0("coef_", y), names(variance), values)
  show(paste0("se2_", y), names(variance), sqrt(variance))
}

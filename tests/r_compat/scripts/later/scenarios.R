# Markov chain, copula and scenario simulation
set.seed(3)
states <- c("H", "S", "D")
P <- matrix(c(.9, .08, .02, .5, .4, .1, 0, 0, 1), 3, byrow = T, dimnames = list(states, states))
P["H", "S"]; P["S", ]; (P %*% P)["H", "D"]
path <- character(10); path[1] <- "H"
for (t in 2:10) path[t] <- sample(states, 1, prob = P[path[t - 1], ])
paste(path, collapse = "")
table(factor(path, levels = states))
Q <- P[1:2, 1:2]; N <- solve(diag(2) - Q); rowSums(N)
eigen(P)$values
Sigma <- matrix(c(1, .6, .6, 1), 2)
Z <- matrix(rnorm(2 * 500), ncol = 2) %*% chol(Sigma)
U <- pnorm(Z)
L <- cbind(fire = qgamma(U[, 1], 2, .01), motor = qlnorm(U[, 2], 5, .5))
total <- rowSums(L)
tail.years <- total > quantile(total, .95)
colMeans(L[tail.years, ])
apply(L, 2, function(x) c(mean = mean(x), sd = sd(x)))
cor(L)[1, 2]
sim <- function(n, lambda, ...) {
  N <- rpois(n, lambda)
  sapply(N, function(k) sum(rgamma(k, ...)))
}
S <- sim(100, 1.5, shape = 2, scale = 10)
mean(S == 0); max(S)
u <- 10; U.t <- u + cumsum(3.5 - rpois(50, 3))
first <- which(U.t < 8)[1]
if (is.na(first)) cat("never\n") else cat("first at", first, "\n")
x <- c(); while (sum(x) < 3) x <- c(x, rexp(1)); length(x)
idx <- sample(nrow(L), 5); L[idx, 1]
M <- matrix(0, 3, 4); for (i in 1:3) for (j in 1:4) M[i, j] <- i / j
M[M > 1] <- 1; M[, -1]; M[2, ] <- M[2, ] * 2; which(M == max(M))
apply(M, 1, cumsum); sweep(M, 2, colSums(M), "/")
rt(2, 5); scale(1:3)[, 1]; mean(c(a = 1, b = 2))
x <- c(5, NA, 3); x[is.na(x)] <- 0; x; x > 1; sum(c(NA, 1) > 0, na.rm = TRUE); c(NA, 2) > 1
ifelse(c(NA, 2) > 1, 1, 0)
result <- switch(class(x), numeric = "num", "other")
seq(0, 1, .1)[4] == 0.3; 5 %in% x; nchar("abc"); 1e-3; 10 %/% 3; bitwAnd(1L, 3L)

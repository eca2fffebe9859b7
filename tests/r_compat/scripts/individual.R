# De Pril's recursion for a life portfolio
q <- c(0.03, 0.04, 0.05)
nij <- matrix(c(2, 3, 1, 0, 1, 2, 2, 4, 2), 3, 3)
amount <- 1:3
h <- function(i, k) i * (-1)^(k - 1) * sum(nij[i, ] * (q / (1 - q))^k)
f <- prod((1 - q)^colSums(nij))
for (x in 1:15) {
  s <- 0
  for (i in 1:min(x, 3)) {
    for (k in 1:floor(x / i)) s <- s + f[x - i * k + 1] * h(i, k)
  }
  f[x + 1] <- s / x
}
round(f, 6)
EX <- sum(outer(amount, q) * nij)
grid <- expand.grid(amount = amount, q = q)
grid$n <- as.vector(nij)
VX <- with(grid, sum(n * amount^2 * q * (1 - q)))
message("Loading: ", round(qnorm(.95) * sqrt(VX) / EX, 3))
any(f < 0); all(diff(cumsum(f)) >= 0)
F <- stepfun(0:15, c(0, cumsum(f)))
F(2.5)

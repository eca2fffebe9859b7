set.seed(2024)
nsim = 2000
lambda = 3
S = rep(NA, nsim)
for (i in 1:nsim) {
  N = rpois(1, lambda)
  if (N == 0) {
    S[i] = 0
  } else {
    X = rgamma(N, shape = 2, scale = 500)
    S[i] = sum(X)
  }
}
mean(S); var(S); sd(S)
summary(S)
quantile(S, c(.9, .95, .99))
mean(S > 8000)
mean(S[S > quantile(S, 0.95)])
S2 <- replicate(500, sum(rlnorm(rnbinom(1, size = 2, prob = 0.4), 6, 1)))
skew <- function(x) mean((x - mean(x))^3) / sd(x)^3
skew(S2)
hist(S, breaks = 40, freq = FALSE, col = "lightblue", main = "Simulated losses")
curve(dnorm(x, mean(S), sd(S)), add = TRUE, col = "red", lwd = 2)
Fn <- ecdf(S)
1 - Fn(5000)
sort(S)[ceiling(0.995 * nsim)]

set.seed(99)
years <- 400
N <- rpois(years, 4)
X <- rpareto(sum(N), shape = 3, scale = 200)
year <- rep(1:years, N)
ceded <- pmin(pmax(X - 150, 0), 500)
gross <- net <- numeric(years)
for (y in which(N > 0)) {
  gross[y] <- sum(X[year == y])
  net[y] <- gross[y] - sum(ceded[year == y])
}
results <- data.frame(gross, net)
sapply(results, mean)
apply(results, 2, quantile, probs = 0.99)
S <- rcompound(300, rpois(4), rpareto(3, 200))
mean(S)
Fs <- aggregateDist("simulation", nb.simul = 500, model.freq = expression(y = rpois(4)), model.sev = expression(y = rgamma(2, 0.02)))
VaR(Fs, 0.9)
out <- NULL
for (M in c(100, 200, 400)) out <- rbind(out, c(M, 4 * levpareto(M, 3, 200)))
colnames(out) <- c("retention", "net")
out
par(mfrow = c(1, 2))
plot(density(gross)); plot(ecdf(net))

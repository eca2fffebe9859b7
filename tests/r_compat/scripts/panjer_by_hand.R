# Panjer's recursion for a compound Poisson, against actuar
rm(list = ls())
library(actuar)
panjer <- function(lambda, f, smax = 30) {
  g <- numeric(smax + 1)
  g[1] <- exp(-lambda * (1 - f[1]))  # no loss
  for (s in 1:smax) {
    j <- 1:min(s, length(f) - 1)
    g[s + 1] <- lambda / s * sum(j * f[j + 1] * g[s - j + 1])
  }
  return(g)
}
f <- c(0, 0.25, 0.375, 0.375)
g <- panjer(lam = 0.8, f)
round(g[1:7], 5)
G <- cumsum(g)
min(which(G >= 0.95)) - 1
Fs <- aggregateDist("recursive", model.freq = "poisson", model.sev = f, lambda = 0.8)
max(abs(Fs(0:10) - G[1:11])) < 1e-10
cbind(s = 0:6, pmf = g[1:7], cdf = G[1:7])
stop.loss <- sapply(0:5, function(d) sum(pmax(0:30 - d, 0) * g))
names(stop.loss) <- paste0("d=", 0:5)
stop.loss
plot(0:30, g, type = "h", xlab = "s", ylab = "P(S = s)", main = "Compound Poisson")

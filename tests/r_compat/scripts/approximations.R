lambda <- 50
m <- mgamma(1:3, shape = 2, rate = 0.5)
moments <- c(mean = lambda * m[1], var = lambda * m[2], skew = lambda * m[3] / (lambda * m[2])^1.5)
moments["mean"]
Fn <- aggregateDist("normal", moments = moments[1:2])
Fp <- aggregateDist("npower", moments = moments)
fx <- discretise(pgamma(x, 2, 0.5), from = 0, to = 60, step = 1, method = "unbiased", lev = levgamma(x, 2, 0.5))
Fr <- aggregateDist("rec", model.freq = "poisson", model.sev = fx, lambda = lambda)
a <- 4 / moments[["skew"]]^2
b <- sqrt(a / moments[["var"]])
x0 <- moments[["mean"]] - a / b
q <- seq(220, 300, by = 20)
res <- cbind(q, exact = 1 - Fr(q), normal = 1 - Fn(q), np = 1 - Fp(q), gamma = pgamma(q - x0, a, b, lower = FALSE))
signif(res, 3)
apply(abs(res[, 3:5] - res[, "exact"]), 2, max)
VaR(Fr); CTE(Fr, 0.99)
summary(Fr)
plot(Fr, do.points = FALSE, verticals = TRUE, xlim = c(100, 320))
lines(q, Fn(q), col = "red")
legend("bottomright", legend = c("exact", "normal"), col = c("black", "red"), lty = 1)

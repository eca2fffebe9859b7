library(actuar); library(fitdistrplus)
set.seed(42)
loss <- rlnorm(200, meanlog = 7, sdlog = 1.2)
fit.ln <- fitdist(loss, "lnorm")
fit.g <- fitdist(loss / 1000, "gamma", method = "mme")
summary(fit.ln)
mu <- fit.ln$estimate["meanlog"]; s <- fit.ln$estimate[2]
c(fit.ln$aic, fit.g$aic)
negll <- function(p) -sum(dpareto(loss, p["shape"], p["scale"], log = TRUE))
o <- optim(c(shape = 2, scale = 2000), negll, method = "L-BFGS-B", lower = c(.1, 1), hessian = TRUE, control = list(parscale = c(1, 1000)))
o$par
se <- sqrt(diag(solve(o$hessian)))
ll <- function(p) sum(dweibull(loss, p[1], p[2], log = TRUE))
w <- optim(c(1, 2000), ll, control = list(fnscale = -1))
w$par[1]; w$value
nlm(function(x) (x - 2)^2, 0)$estimate
ks.test(loss, "plnorm", 7, 1.2)$statistic
h <- 250
fx <- discretize(plnorm(x, 7, 1.2), from = 0, to = 1e5, step = h, method = "unbiased", lev = levlnorm(x, 7, 1.2))
Fs <- aggregateDist("recursive", model.freq = "negative binomial", model.sev = fx / sum(fx), size = 3, prob = .4, x.scale = h, maxit = 1e4)
risk <- sapply(c(.9, .99), function(p) c(VaR = unname(VaR(Fs, p)), TVaR = unname(CTE(Fs, p))))
risk
q <- quantile(Fs, c(.5, .995)); q[2] - q[1]; q[["99.5%"]]
cat("Capital:", q[2] - mean(Fs), "\n")
sl <- function(d) { x <- knots(Fs); p <- diff(Fs); sum((x[x > d] - d) * p[x > d]) }
Vectorize(sl)(c(1e4, 2e4))
uniroot(function(d) sl(d) - 100, c(0, 1e5))$root
integrate(function(x) x * dlnorm(x, 7, 1.2), 0, 5000)$value
integrate(function(x) sapply(x, function(y) min(y, 2) * dexp(y)), 0, 10)$value
integrate(dnorm, -Inf, 1.96)
e <- ecdf(loss); e(1000); quantile(loss, .9, type = 1)
h <- hist(loss, breaks = 10, plot = FALSE); h$counts
par(mfrow = c(1, 2))
plot(sort(loss), 1 - ppoints(loss), log = "xy", pch = 20, cex = .5, main = "Tail in $")
curve(plnorm(x, mu, s, lower.tail = FALSE), add = TRUE, col = "steelblue4")
plot(Fs, xlim = c(0, 5e4)); abline(h = c(.9, .99), lty = 3)
legend("topleft", c("a", "b"), lty = 1:2, col = 1:2, bty = "n")

x <- scan("losses.txt")
n <- length(x)
nll <- function(par, data) -sum(dgamma(data, shape = exp(par[1]), scale = exp(par[2]), log = TRUE))
start <- log(c(mean(x)^2 / var(x), var(x) / mean(x)))
fit <- optim(start, nll, data = x)
theta <- exp(fit$par)
theta
AIC.gamma <- 2 * fit$value + 2 * length(theta)
mu <- mean(log(x)); sigma <- sqrt(mean((log(x) - mu)^2))
AIC.lnorm <- -2 * sum(dlnorm(x, mu, sigma, log = TRUE)) + 4
if (AIC.gamma < AIC.lnorm) print("gamma") else print("lognormal")
score <- function(a) log(a) - digamma(a) - log(mean(x)) + mean(log(x))
alpha <- uniroot(score, c(0.01, 50), tol = 1e-9)$root
o <- optimize(function(r) sum(dexp(x, r, log = TRUE)), c(1e-5, 0.1), maximum = TRUE, tol = 1e-10)
o$maximum * mean(x)
D <- max(pmax((1:n) / n - plnorm(sort(x), mu, sigma), plnorm(sort(x), mu, sigma) - (0:(n - 1)) / n))
D > 1.36 / sqrt(n)
qqnorm(log(x)); qqline(log(x))

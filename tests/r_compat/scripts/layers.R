## Excess-of-loss layers of a Pareto
alpha <- 2.5; theta <- 3000
Sx <- function(x) (theta / (x + theta))^alpha
integrate(Sx, 0, Inf)
layer <- function(d, u = Inf) integrate(Sx, lower = d, upper = u)$value
layer(1000, 5000)
levpareto(5000, alpha, theta) - levpareto(1000, alpha, theta)
d <- c(0, 500, 1000, 2500)
u <- c(d[-1], 10000)
cost <- mapply(layer, d, u)
tab <- data.frame(from = d, to = u, cost = cost, share = cost / sum(cost))
tab$rol <- round(100 * tab$cost / (tab$to - tab$from), 1)
print(tab)
LER <- levpareto(d, shape = alpha, scale = theta) / mpareto(1, alpha, theta)
sprintf("%.1f%%", 100 * LER)
f <- coverage(dpareto, ppareto, deductible = 500, limit = 10000, coinsurance = 0.8)
f(c(100, 1000), shape = alpha, scale = theta)
Fy <- coverage(cdf = ppareto, deductible = 500, limit = 10000)
fy <- discretize(Fy(x, alpha, theta), 0, 9500, 100)
sum(fy)
curve(Sx, 0, 10000, ylab = "survival")

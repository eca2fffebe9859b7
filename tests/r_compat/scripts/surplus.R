set.seed(7)
ruined <- function(u, premium, horizon = 20) {
  t <- 0; paid <- 0
  repeat {
    t <- t + rexp(1, 1)
    if (t > horizon) break
    paid <- paid + rexp(1, rate = 1 / 2)
    if (u + premium * t - paid < 0) return(TRUE)
  }
  FALSE
}
us <- c(0, 5, 10)
est <- c()
for (u in us) est <- c(est, mean(replicate(60, ruined(u, 2.5))))
est
exact <- 0.8 * exp(-0.1 * us)
psi <- ruin(claims = "exponential", par.claims = list(rate = 0.5), wait = "exponential", par.wait = list(rate = 1), premium.rate = 2.5)
psi(us) - exact < 1e-8
R <- adjCoef(mgfexp(x, 0.5), premium.rate = 2.5, upper.bound = 0.5)
exp(-R * us)
plot(us, est, pch = 19, ylim = c(0, 1)); lines(us, exact)

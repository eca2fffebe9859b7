i <- 0.04
v <- 1 / (1 + i)
ages <- 60:100
mu <- function(x, A = 0.00022, B = 2.7e-6, c = 1.124) A + B * c^x
px <- exp(-sapply(ages, function(a) integrate(mu, a, a + 1)$value))
lx <- 100000 * cumprod(c(1, px))
dx <- -diff(lx)
life <- data.frame(age = ages, lx = lx[-length(lx)], dx, qx = 1 - px)
tail(life, 2)
annuity <- function(age, term = max(ages) - age) {
  k <- 0:(term - 1)
  sum(v^k * life$lx[life$age %in% (age + k)]) / life[life$age == age, "lx"]
}
annuity(65); annuity(65, term = 10)
balance <- 10000; months <- 0
while (balance > 0) {
  balance <- balance * (1 + i / 12) - 250
  months <- months + 1
}
paste("Paid off after", months %/% 12, "years and", months %% 12, "months")
npv <- function(r, cf) sum(cf / (1 + r)^(seq_along(cf) - 1))
irr <- uniroot(npv, interval = c(0, 1), cf = c(-1000, 300, 400, 500))$root
round(irr, 3)
format(1234567.891, big.mark = ",", nsmall = 2)

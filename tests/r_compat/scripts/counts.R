k <- 0:5
policies <- c(7840, 1317, 239, 42, 14, 4)
N <- rep(k, times = policies)
m <- weighted.mean(k, policies)
s2 <- var(N)
r <- m^2 / (s2 - m); p <- m / s2
expected <- sum(policies) * rbind(poisson = dpois(k, m), negbin = dnbinom(k, r, p))
colnames(expected) <- k
round(expected)
chi <- apply(expected, 1, function(e) sum((policies - e)^2 / e))
1 - pchisq(chi, df = c(4, 3))
names(which.min(chi))
qchisq(0.95, 3)
tab <- table(N)
prop.table(tab)
as.numeric(names(tab))
k[-1] * policies[-1] / policies[-6]
dztpois(1:3, m); dzmgeom(0:2, prob = 0.7, p0 = 0.8)
cumsum(tab)
barplot(rbind(policies, expected), beside = TRUE)

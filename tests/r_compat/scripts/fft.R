n <- 2^10
h <- 0.5
fx <- discretize(plnorm(x, 1, 0.6), from = 0, to = (n - 1) * h, step = h, method = "rounding")
fx <- c(fx, rep(0, n - length(fx)))
phi <- fft(fx)
r <- 3; beta <- 2
fs <- Re(fft((1 - beta * (phi - 1))^(-r), inverse = TRUE)) / n
s <- (0:(n - 1)) * h
ES <- sum(s * fs)
VS <- sum(s^2 * fs) - ES^2
cat("Mean:", ES, " Variance:", VS, "\n")
k <- which(cumsum(fs) >= 0.99)[1]
VaR99 <- s[k]
TVaR99 <- VaR99 + sum((s - VaR99)[s > VaR99] * fs[s > VaR99]) / 0.01
print(c(VaR = VaR99, TVaR = TVaR99))
Mod(phi[2])
plot(s, cumsum(fs), type = "s", xlim = c(0, 100), col = "blue")
abline(v = VaR99, lty = 2, col = 2)

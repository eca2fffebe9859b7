conv <- function(p, q) {
  out <- rep(0, length(p) + length(q) - 1)
  for (i in seq_along(p))
    for (j in seq_along(q))
      out[i + j - 1] <- out[i + j - 1] + p[i] * q[j]
  out
}
fx <- c(0, .5, .3, .2)
pn <- dbinom(0:3, 3, .4)
powers <- list(1)
for (k in 1:3) powers[[k + 1]] <- conv(powers[[k]], fx)
sapply(powers, length)
padded <- sapply(powers, function(p) c(p, numeric(10 - length(p))))
fs <- as.numeric(padded %*% pn)
Fs <- aggregateDist("convolution", model.freq = pn, model.sev = fx)
all.equal(diff(Fs), fs)
knots(Fs)
Reduce(conv, list(fx, fx, fx))
convolve(fx, rev(fx), type = "open")
do.call(rbind, lapply(1:3, function(k) c(k, sum((0:9)^k * fs))))
choose(5, 0:5) * factorial(3)
plot(Fs)

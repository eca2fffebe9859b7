# Stop-loss by FFT and Panjer, with a "tricky" \ comment
Panjer.Poisson <- function(p, lambda) {
  if (sum(p) > 1 || any(p < 0)) stop("p parameter not a density")
  if (lambda * sum(p) > 727) stop("Underflow")
  cumul <- f <- exp(-lambda * sum(p))
  r <- length(p)
  s <- 0
  repeat {
    s <- s + 1
    m <- min(s, r)
    last <- lambda / s * sum(1:m * head(p, m) * rev(tail(f, m)))
    f <- c(f, last)
    cumul <- cumul + last
    if (cumul > 0.99999999) break
  }
  return(f)
}
f <- Panjer.Poisson(c(0.25, 0.5, 0.25), 4)
f[1:4] * exp(4)
n <- 64; p <- rep(0, n); p[2:4] <- c(.25, .5, .25)
g <- Re(fft(exp(4 * (fft(p) - 1)), inverse = TRUE)) / n
max(abs(g[seq_along(f)] - f))
SL <- rev(cumsum(rev(1 - cumsum(f))))
SL[1:3]
tab <- data.frame(d = 0:5, f[1:6], F = cumsum(f)[1:6]); tab
mom <- function(k) sum((seq_along(f) - 1)^k * f)
m <- sapply(1:3, mom); names(m) <- c("m1", "m2", "m3"); m["m2"] - m["m1"]^2
SparseVec <- function(freq) {
  M <- length(freq); mu <- sum((1:M) * freq); sigma2 <- sum((1:M)^2 * freq)
  MM <- ceiling(mu + 10 * sqrt(sigma2)) + 6
  fs <- dpois(0:(MM - 1), freq[1])
  for (j in 2:M) {
    MMM <- trunc((MM - 1) / j)
    fj <- rep(0, MM)
    fj[(0:MMM) * j + 1] <- dpois(0:MMM, freq[j])
    fs <- convolve(fs, rev(fj), type = "o")
  }
  fs
}
SparseVec(c(1, 2, 1))[1:7]
x <- seq(0, 20, by = 0.5); Fx <- pgamma(x, 2); fu <- diff(Fx); fl <- c(0, fu)
Fs <- aggregateDist("rec", "geom", fl, prob = .2, x.scale = .5); 1 - Fs(c(0, 10))
print(paste("The 99% VaR is", VaR(Fs, .99))); print(summary(Fs))
cat("values:", round(f[1:3], 4), "\n", sep = " ")
cat('it\'s "quoted" {x} _pa.seq\t\\n', pi, "\n")
lambda <- 2; `my var` <- 3; a.b <- 1; a_b <- 2; max <- 7; max(max, `my var`, a.b + a_b)
2 -> z; z^-1; -z:z; z[2] <- 5; z
params <- list(shape = 2, rate = 3); do.call(pgamma, c(list(q = 1), params))
for (nm in names(params)) cat(nm, "=", params[[nm]], "\n")
outer(0:2, 0:2, "+"); mapply(function(a, b) a + b, 1:2, c(x = 3, y = 4))

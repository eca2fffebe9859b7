## Life table and reserves
qx = c(0.001, 0.0012, 0.0015, 0.002, 0.0027, 0.0036, 0.005)
names(qx) = 40:46
i = 0.03; v = 1/(1+i)
tpx <- function(t, x = 40) {
  if (t == 0) return(1)
  prod(1 - qx[as.character(x:(x + t - 1))])
}
n <- 5
A <- 0
for (k in 0:(n-1)) A <- A + v^(k+1) * tpx(k) * qx[k+1]
A
a.due <- sum(sapply(0:(n-1), function(k) v^k * tpx(k)))
P <- 1e5 * A / a.due
V <- numeric(n + 1)
for (t in n:1) V[t] <- v * (qx[t] * 1e5 + (1 - qx[t]) * V[t + 1]) - P
print(round(V, 2))
cat(sprintf("Premium: %8.2f\nReserve at 2: %s\n", P, format(round(V[3]), big.mark = ",")))
out <- matrix(NA, nrow = n, ncol = 3)
colnames(out) <- c("t", "tpx", "V")
for (t in 1:n) out[t, ] <- c(t, tpx(t), V[t + 1])
out[out[, "V"] > 50, , drop = FALSE]
out[, "tpx"]
as.data.frame(out)$V
res <- list()
for (rate in c(0.01, 0.02)) {
  res[[length(res) + 1]] <- c(rate = rate, pv = sum((1 + rate)^-(1:10)))
}
do.call(rbind, res)
res[[2]]["pv"]
loan <- function(P, r, n) {
  pay <- P * r / (1 - (1 + r)^-n)
  bal <- P
  sched <- data.frame(period = integer(), interest = numeric(), balance = numeric())
  for (k in seq_len(n)) {
    int <- bal * r
    bal <- bal + int - pay
    sched <- rbind(sched, data.frame(period = k, interest = int, balance = bal))
  }
  sched
}
s <- loan(10000, 0.05, 4); s
tail(s$balance, 1) < 1e-6
fact <- function(n) if (n <= 1) 1 else n * fact(n - 1)
fact(20)
make.disc <- function(i) function(t) (1 + i)^-t
d5 <- make.disc(0.05); d5(1:3)
counter <- function() { n <- 0; function() { n <<- n + 1; n } }
cc <- counter(); cc(); cc()
x <- 1; repeat { x.new <- x - (x^2 - 2) / (2 * x); if (abs(x.new - x) < 1e-12) break; x <- x.new }
x
arr <- array(1:24, c(2, 3, 4)); arr[1, 2, 3]
strsplit("a,b", ",")[[1]]
rev(names(qx))[1]; which(qx > 0.002); length(which(qx > 1))
Sys.time() > 0

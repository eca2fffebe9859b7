x <- c(3, 1, 4, 1, 5, 9, 2, 6)
f <- function(x, w = rep(1, length(x)), na.rm = FALSE) { if (na.rm) x <- x[!is.na(x)]; sum(w * x) / sum(w) }
f(x); f(c(1, NA, 3), na.rm = TRUE); f(5)
big <- x[x > 8]; big * 2; length(big); mean(big); big[1]
k <- which(x == 9); x[k]; x[k:length(x)]; for (j in k) print(j)
g <- function(v) { v[v < 2] <- 0; v }; g(x); g(1:3 / 2); g(1)
y <- x; y[[2]] <- 10; x[2]
l <- list(a = x); l$a[1] <- 100; x[1]; l$a
m <- matrix(1:6, 2); r <- m[1, ]; r[1] <- 9L; m[1, 1]; m[2, 2] <- 0.5; m
a <- b <- numeric(3); a[1] <- 1; b
s <- 0; for (v in x) { s <- s + v; if (s > 10) break }; v
i <- 5; h <- function() { for (i in 1:2) {}; i }; h(); i
n <- 30; choose(n, 0:3); factorial(20); 2^62; (1:3)^40; 100000 * 100000 * 1:2; 46341L * 2L
round(2.567, 1); round(-1234.5, -2); 5 / 2L; 7L %/% 2L; sqrt(-1); log(0); 0 / 0; max(numeric(0), -1)
paste("n =", 100000); paste(1e-5, 0.1 + 0.2, TRUE, NA); paste0("a", 1:2, c("x", "y")); nchar(123)
sprintf("%5s|%-5s|%05d|%e", "a", "b", 42L, 12345.678); sprintf("%d items", 3); sprintf("%s", 1.5)
format(0.000012345); format(1e6, big.mark = ","); format(c(1.5, 10)); format(TRUE); formatC(1234.5, format = "f", digits = 2, big.mark = ",")
cat(1e6, 123456789, 0.1234567891, 1/3, "\n"); cat("a", "b", sep = ""); cat("\n"); cat(c(1, 2), c("x"), sep = ", "); cat(list(1, "a")[[1]], "\n")
seq(5); seq(2, 11, 3); seq(0, 1, length = 3); rep(1:2, c(2, 3)); rep(1:2, each = 2, times = 2); rev(seq_len(0))
t <- table(c("a", "B", "a")); t; names(t)[t == max(t)]; t[["a"]]; t / sum(t); length(t); as.vector(t)
z <- c(a = 1, b = 2); z["c"] <- 3; z; z[-1]; z[z > 1]; rev(z); z + c(q = 1, r = 2, s = 3); sum(z); z[["b"]]; which.max(z); sort(-z); names(z) == "a"
df <- data.frame(u = 1:3, w = c(2.5, 3.5, 1)); df$u[2] <- 7.5; df[df$w > 2, "u"]; df[2, ]; df[-1, ]; df[["w"]][2]; lapply(df, max); df[order(df$w), ]$u; t(df); df * 2; apply(df, 1, sum); ncol(df); df[, 2] <- 0; df
df[nrow(df) + 1, ] <- c(9, 9); df
df$v <- c("p", "q"); df$v
tryCatch(log(-1), warning = function(w) "warned")
res <- tryCatch(stop("bad"), error = function(e) conditionMessage(e)); res
Reduce(`+`, 1:4, accumulate = TRUE); Map(function(a, b) a * b, 1:2, 3:4); Filter(function(v) v > 2, x); do.call(sum, list(1, 2)); do.call("paste", list("a", "b"))
sapply(list(1:2, 3:6), `[`, 1); sapply(1:2, function(i) list(i)); sapply(c("a", "b"), toupper); vapply(1:2, sqrt, numeric(1)); unlist(lapply(1:3, seq_len))
if (any(x > 5) && all(x > 0)) "yes" else "no"
w <- if (x[1] > 2) c(1, 2) else 0; w[2]
is.na(x[20]); x[c(-1, -2)]; head(x, -6); tail(x, -6); x[length(x):1]; x[2.9]; cummax(x); x %% 2 == 0; diff(x, lag = 2); append(x, 0, 1)
weighted.mean(x, x); var(1:10); quantile(x); summary(x); outer(z, z); 1:3 %*% 1:3; m %*% c(1, 1, 1); c(1, 2) %*% m
source.dir <- "x"; file.path(source.dir, "y"); exists("x"); nchar(c("one", "three")); toupper(letters[1:2]); LETTERS[3]; pi
print(c(1.5, 2), digits = 2); print("a"); invisible(3); (q <- 4); message("done ", q)

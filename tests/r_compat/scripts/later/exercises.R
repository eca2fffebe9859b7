x <- c(2, 4, 4, 5, 7, 9); y <- c(1, 3, 2, 5, 6, 8)
f <- function(x, type = "a", ...) { switch(type, a = , b = mean(x, ...), c = { z <- x^2; sum(z) }, stop("no")) }
f(x); f(x, "c"); f(c(x, NA), na.rm = TRUE)
g <- function(n) { out <- vector("list", n); for (i in seq(n)) out[[i]] <- i^2; names(out) <- paste0("n", 1:n); out }; g(2)
h <- function(a, b = a * 2) { if (missing(a)) return(NULL); c(a, b) }; h(1); is.null(h())
st <- function(x) list(m = mean(x), s = sd(x)); r <- sapply(list(u = x, v = y), st); r["m", "u"]
t(sapply(1:2, function(i) c(lo = i, hi = i + 1)))
mat <- sapply(1:3, function(i) x * i); mat[2, ]; mat[, 2][-1]; cbind(mat, 1)[1, ]; rbind(x, y)["y", 2]
is.vector(x); mode(x); typeof(x); inherits(x, "numeric"); nchar("a"); rev(1:0); isTRUE(all.equal(x, x)); identical(x, y)
x[x > 4 & y < 8]; x[-which(x == 4)]; x[order(y)][1:2]; which(x > 100); sum(x[x > 100]); any(is.na(x)); x %in% c(4, 5); cumsum(x) / seq_along(x)
while (TRUE) { x[1] <- x[1] + 1; if (x[1] >= 4) break }; x
k <- 0; ok <- FALSE; while (!ok) { k <- k + 1; ok <- ppois(k, 3) > .9 }; k; dpois(0:k, 3)[k]
B <- matrix(0, 2, 2); B[1, ] <- 1:2; B[, 2] <- B[, 2] + 1; diag(B) <- 5; B; B[upper.tri(B)]; solve(B) %*% B; B[2, 1] <- NA; is.na(B); max(B, na.rm = TRUE); nrow(B) * ncol(B)
e <- new.env(); e$a <- 1
s <- "a b c"; w <- unlist(strsplit(s, " ")); length(w); paste(rev(w), collapse = " "); gsub(" ", "_", s); substring(s, 1, 1)
z <- complex(real = 1, imaginary = 2); Mod(z); exp(1i * pi); polyroot(c(-1, 0, 1)); Re(fft(fft(x), inverse = T)) / length(x)
gamma(5); beta(2, 3); cumprod(1:5); log(8, 2); log(8, base = 2); exp(1)^2; 5 %% -2; ceiling(2.1); trunc(-2.5); sign(-1)
t.test(x)$p.value; chisq.test(c(10, 20))$statistic; qt(.9, 3); pf(2, 3, 4); dmultinom(c(1, 1), prob = c(.5, .5)); pbinom(1, 3, .5, FALSE)
df <- data.frame(g = c("a", "b", "a"), v = 1:3); df$cum <- ave(df$v, df$g, FUN = cumsum); df <- within(df, w <- v * 2); df[df$g == "a", ]$v; by(df$v, df$g, sum); transform(df, z = v + 1); unique(df$g); names(df); df[, "v"]; df[1, 2]; rownames(df); nrow(df[df$v > 9, ]); cbind(df, k = 3:1); colSums(df[, -1]); df[order(df$g, -df$v), ]; is.data.frame(df)
for (i in 1:2) print(df[i, ]); for (r in list(1, "a")) print(r); invisible(lapply(1:2, function(i) cat(i, "\n")))
sq <- \(v) v^2; x |> sq() |> sum(); (function(a) a + 1)(2); nlminb(1, function(p) (p - 2)^2)$par; D(quote(x^2), "x")
rowsum(x, c(1, 1, 2, 2, 3, 3)); embed(1:3, 2); rle(x)$lengths; mapply(rep, 1:2, 2:1); array(0, c(2, 2)); rev(list(1, 2)); max(sapply(1:3, function(i) -i)); seq(10, 1); round(123.456, -1); var(x, y); median(x); range(x)[2]; diff(range(x)); sample.int(3)

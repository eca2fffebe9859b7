# Chain ladder
tri <- matrix(c(100, 150, 175, 180,
                110, 168, 192, NA,
                115, 169, NA, NA,
                125, NA, NA, NA), nrow = 4, byrow = TRUE)
n <- nrow(tri)
f <- sapply(1:(n - 1), function(j) sum(tri[1:(n - j), j + 1]) / sum(tri[1:(n - j), j]))
full <- tri
for (j in 2:n) full[(n - j + 2):n, j] <- full[(n - j + 2):n, j - 1] * f[j - 1]
tri
latest <- apply(tri, 1, function(r) tail(r[!is.na(r)], 1))
reserve <- full[, n] - latest
sum(reserve)
rownames(full) <- 2019:2022
colnames(full) <- paste("dev", 1:n, sep = "")
round(full, 1)
full["2021", "dev3"]
inc <- cbind(full[, 1], t(apply(full, 1, diff)))
colSums(inc)
rev(cumprod(rev(f)))
rowMeans(tri, na.rm = TRUE)
matplot(t(full), type = "l")

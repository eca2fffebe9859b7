p0 <- dpois(0, 0.2)
P <- rbind(c(1 - p0, p0, 0), c(1 - p0, 0, p0), c(0, 1 - p0, p0))
rowSums(P)
state <- c(1, 0, 0)
for (year in seq_len(10)) state <- state %*% P
state
A <- t(diag(3) - P)
A[3, ] <- 1
pi.stat <- solve(A, c(0, 0, 1))
premium <- 500 * c(1, .75, .6)
drop(pi.stat %*% premium)
mpow <- function(M, k) if (k == 0) diag(nrow(M)) else M %*% mpow(M, k - 1)
mpow(P, 5)[1, ]
P * c(1, 2, 3)
M <- matrix(1:6, 2)
M[5]
as.vector(M)
dim(t(M) %*% M)
det(P)
outer(1:3, 1:2, function(a, b) a / b)
sum(diag(P))

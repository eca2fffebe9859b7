set.seed(11)
losses <- c(12, 7, 3.5, 48, 21, 9.9, 130, 15, 5, 64, 2.2, 33)
B <- 300
boot <- vector("numeric", B)
for (b in 1:B) boot[b] <- median(sample(losses, replace = TRUE))
quantile(boot, probs = c(0.025, 0.975), names = FALSE)
se <- sd(losses) / sqrt(length(losses))
mean(losses) + c(-1, 1) * qt(0.975, length(losses) - 1) * se
U <- matrix(runif(200), ncol = 2)
X <- -log(1 - U) * 10
cor(X[, 1], X[, 2])
colMeans(X)
die <- sample(1:6, 50, TRUE, prob = c(.1, .1, .1, .1, .1, .5))
table(die) / 50
bands <- cut(losses, breaks = c(0, 10, 50, Inf), labels = c("low", "mid", "high"))
table(bands)
tapply(losses, bands, mean)
rank(losses); order(losses, decreasing = TRUE)[1:3]
range(losses); IQR(losses)
me <- sapply(sort(losses)[-12], function(u) mean(losses[losses > u] - u))
boxplot(losses)

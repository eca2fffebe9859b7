rm(list=ls(all=TRUE))
require(actuar)
options(digits=5)
fu <- discretize(plnorm(x), method = "upper", from = 0, to = 5)
fl <- discretize(plnorm(x), method = "lower", from = 0, to = 5)
curve(plnorm(x), from = 0, to = 5, lwd = 2, main = "Upper", ylab = "F(x)")
par(col = "blue")
plot(stepfun(0:4, diffinv(fu)), pch = 20, add = TRUE)
plot(stepfun(0:5, diffinv(fl)), pch = 20, add = TRUE, col = rgb(1,0,0,.5))
legend(3, .5, legend = c("upper", "lower"), col = c("red", "blue"), lty = 1, pch = 19, text.col = "black")
mycdf <- function(x) ifelse(x < 10, 1 - (5/(5+x))^3, 1)
fx <- discretize(mycdf, 0, 12, 1, method = "rounding")
mix <- function(x) { p <- 0; for (i in 1:2) p <- p + pexp(x, i)/2; p }
fm <- discretize(mix(x), 0, 10, .5)
data <- c(120, 340, 80, 950, 410); Fn <- ecdf(data)
fe <- discretize(Fn(x), 0, 1000, 100, method = "lower")
lambda=3.5;Fs=aggregateDist(method="recursive",model.freq="poisson",model.sev=fe,lambda=lambda,x.scale=100)
Fs; knots(Fs)[1:3]; head(diff(Fs)); Fs(knots(Fs))[1:4]
cat("mean", mean(Fs), "\n"); cat(pi, "\n")
CTE(Fs); VaR(Fs, conf.level = c(.5, .9), names = FALSE); quantile(Fs, .9, smooth = TRUE)
ES <- CTE(Fs, .99) - VaR(Fs, .99); ES; names(ES)
tab <- cbind(x = knots(Fs), F = Fs(knots(Fs))); tab[1:3, ]; tab[tab[, "F"] > .5, "x"][1]
out <- data.frame(level = c(.9, .95), VaR = VaR(Fs, c(.9, .95)), TVaR = TVaR(Fs, c(.9, .95))); out
results <- c(); for (l in c(1, 2)) { G <- aggregateDist("recursive", "poisson", fe, lambda = l); results <- c(results, VaR(G, .9)) }; results
models <- lapply(1:2, function(l) aggregateDist("recursive", "poisson", fe, lambda = l)); sapply(models, mean); models[[1]](3); sapply(models, VaR, .9); sapply(models, quantile, probs = c(.5, .9))
model.freq <- expression(data = rpois(3)); model.sev <- expression(data = rgamma(100, 2))
Fsim <- aggregateDist("simulation", nb.simul = 1000, model.freq, model.sev); mean(Fsim); summary(Fsim); Fsim(100); CTE(Fsim, .9)
hist(rcomppois(100, 2, rexp(1)), prob = TRUE, col = gray(.8), nclass = 20, xlab = expression(S[t]))
lines(density(data), col = 2); mtext("x"); axis(1); box()
data(dental); data("gdental"); mean(dental); emm(dental, 1:2); plot(ogive(gdental)); gdental$nj; gdental[, 1]; nrow(gdental); sum(gdental[, 2])
mde(gdental, levexp, start = list(rate = 1/200), measure = "LAS")
pmypar <- function(q, a, b) 1 - (b / (q + b))^a
m <- mde(dental, pexp, start = list(rate = 1/200), measure = "CvM"); m$estimate; m$distance
hachemeister[1:2, 1:3]; X <- hachemeister[, 2:13]; rowMeans(X); dim(X)
d <- read.table(text = "a b\n1 2.5\n3 4", header = TRUE); d$a * d$b; attach(d); a + b; detach(d)
system.time(x <- sum(1:10)); x
print(sprintf("%.2f", VaR(Fs))); message(sprintf("%d", 3L)); paste("VaR:", round(VaR(Fs), 1), collapse = "; ")
fit <- lm(b ~ a, d); summary(fit)$r.squared

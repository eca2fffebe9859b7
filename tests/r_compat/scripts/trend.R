year <- 2015:2022
severity <- c(1020, 1075, 1110, 1190, 1230, 1310, 1385, 1440)
fit <- lm(log(severity) ~ year)
trend <- exp(coef(fit)[2]) - 1
b <- cov(year, log(severity)) / var(year)
exp(b) - 1
change <- diff(severity) / severity[-length(severity)]
labels <- paste(year[-1], substr(year[-8], 3, 4), sep = "/")
labels[which.max(change)]
nchar(labels[1])
approx(year, severity, xout = 2018.5)$y
missing.object + 1
ma <- c(NA, (severity[-1] + severity[-8]) / 2)
ifelse(is.na(ma), severity, ma)
seq(1, 10, length.out = 4); seq(10, 1, by = -3); rep(c("a", "b"), each = 2)
plot(year, severity, type = "b")

# Pricing a motor book: exposure, GLM-free one-way analysis
policies <- data.frame(
  id = 101:112,
  region = factor(rep(c("North", "South", "East"), 4)),
  age = c(23, 45, 31, 67, 52, 19, 38, 44, 29, 71, 58, 35),
  exposure = c(1, .5, 1, 1, .25, 1, 1, .75, 1, 1, .5, 1),
  claims = c(1, 0, 0, 2, 0, 3, 0, 1, 0, 1, 0, 0),
  stringsAsFactors = TRUE
)
str(policies)
summary(policies)
levels(policies$region)
policies$band <- cut(policies$age, c(17, 25, 60, 100), right = FALSE)
freq <- with(policies, tapply(claims, region, sum) / tapply(exposure, region, sum))
round(freq, 3)
freq / freq["North"]
rel <- freq / (sum(policies$claims) / sum(policies$exposure))
policies$premium <- 300 * rel[as.character(policies$region)] * policies$exposure
policies[policies$claims > 0 & policies$age < 50, ]
policies[which.max(policies$claims), "id"]
policies$claims[policies$claims > 2] <- 2
policies[3, "age"] <- 32
aggregate(cbind(claims, exposure) ~ region, policies, sum)
aggregate(policies$premium, by = list(band = policies$band), FUN = mean)
sapply(split(policies$age, policies$region), median)
for (i in 1:nrow(policies)) {
  if (policies$claims[i] == 0) next
  cat("Policy", policies$id[i], "in", as.character(policies$region[i]), "had", policies$claims[i], "claim(s)\n")
}
young <- policies[policies$age < 30, c("id", "premium")]
colnames(young)[2] <- "P"
young$P <- NULL
young
new <- data.frame(id = 113, region = "North", age = 40, exposure = 1, claims = 0)
nrow(rbind(policies[, 1:5], new))
colMeans(policies[, c("age", "exposure")])
sort(table(policies$band), decreasing = TRUE)[1]
write.csv(policies, "priced.csv", row.names = FALSE)
unique(policies$region)
rates <- data.frame(region = c("East", "North", "South"), load = c(1.1, 1, .9))
m <- merge(policies, rates, by = "region")
sum(m$premium * m$load)
addmargins(table(policies$region, policies$claims))
cumsum(rev(sort(policies$exposure)))[1:3]

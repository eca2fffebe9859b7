claims <- read.csv("claims.csv")
head(claims, 3)
dim(claims)
names(claims)[4] <- "paid"
sum(is.na(claims$paid))
mean(claims$paid)
mean(claims$paid, na.rm = TRUE)
claims <- claims[!is.na(claims$paid), ]
claims$indexed <- claims$paid * 1.04^(2023 - claims$year)
claims$size <- ifelse(claims$indexed > 3000, "large", "small")
table(claims$line)
table(claims$line, claims$size)
by.year <- tapply(claims$indexed, claims$year, sum)
by.year["2021"]
aggregate(indexed ~ line, data = claims, FUN = mean)
large <- subset(claims, indexed > 3000 & open, select = c(id, indexed))
nrow(large)
claims[order(-claims$paid), c("id", "paid")][1:3, ]
with(claims, sum(paid[line == "motor"]) / sum(paid))
for (l in unique(claims$line)) {
  cat(sprintf("%-10s %3d %10.2f\n", l, sum(claims$line == l), max(claims$paid[claims$line == l])))
}
barplot(by.year)

portfolio <- list(
  fire = list(lambda = 2, mean = 5000, cv = 2),
  motor = list(lambda = 40, mean = 800, cv = 1)
)
portfolio$marine <- list(lambda = 0.5, mean = 20000, cv = 3)
describe <- function(line, loading = 0.1, principle = c("expected", "sd")) {
  principle <- match.arg(principle)
  ES <- line$lambda * line$mean
  SD <- sqrt(line$lambda * line$mean^2 * (1 + line$cv^2))
  premium <- switch(principle, expected = (1 + loading) * ES, sd = ES + loading * SD, stop("unknown"))
  list(mean = ES, sd = SD, premium = premium)
}
out <- lapply(portfolio, describe, principle = "sd")
out$fire$premium
unlist(out[["motor"]])
sapply(out, function(o) o$sd / o$mean)
for (name in names(portfolio)) {
  cat(toupper(name), ":", round(describe(portfolio[[name]])$premium, 2), "\n")
}
copy <- portfolio
copy$fire$lambda <- 3
portfolio$fire$lambda
length(portfolio)
is.null(portfolio$aviation)
safe <- function(x) tryCatch({ if (x < 0) stop("negative"); sqrt(x) }, error = function(e) NA)
safe(4); safe(-1)
stopifnot(length(out) == 3)

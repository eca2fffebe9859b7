# Time actuar on one case, as worker.py does for the Python tools.
# Arguments: folder, seconds, method, lambda, step, nodes (0: stop at the default tolerance).
suppressPackageStartupMessages(library(actuar))
options(warn = -1)
given <- commandArgs(trailingOnly = TRUE)
path <- function(name) file.path(given[1], name)
number <- as.numeric(given)
f <- readBin(path("severity.bin"), "double", file.size(path("severity.bin")) / 8)

task <- if (given[3] == "simulation") {
  function() aggregateDist("simulation", nb.simul = number[6],
                           model.freq = expression(y = rpois(10)),
                           model.sev = expression(y = rgamma(2, 1)))
} else {
  maxit <- if (number[6]) number[6] - 1 else 1e5
  tol <- if (number[6]) 1e-300 else 1e-6
  function() aggregateDist("recursive", "poisson", f, lambda = number[4], x.scale = number[5],
                           maxit = maxit, tol = tol)
}

resident <- function(field) {
  line <- grep(field, readLines("/proc/self/status"), value = TRUE)
  1024 * as.numeric(gsub("\\D", "", line))
}

invisible(aggregateDist("recursive", "poisson", c(0, 1), lambda = 1))
report <- function(...) {
  cat("report", ..., "\n")
  flush(stdout())
}
requests <- file("stdin", open = "r")
memory <- NULL
cat("5", file = "/proc/self/clear_refs")
before <- resident("VmRSS")
report()
while (length(readLines(requests, 1))) {
  times <- numeric()
  while (sum(times) < number[2]) {
    start <- unclass(Sys.time())
    result <- task()
    times[length(times) + 1] <- unclass(Sys.time()) - start
    if (is.null(memory)) {
      memory <- resident("VmHWM") - before
      writeBin(as.numeric(diff(result)), path("result.bin"))
    }
  }
  report(median(times), memory)
}

# The R process behind RSession. Each line of its input is the word to run the next request.

local(envir = new.env(parent = baseenv()), {
  work <- Sys.getenv("R_COMPAT_WORK")
  for (file in c("../describe.R", "json.R", "values.R")) {
    sys.source(file.path(Sys.getenv("R_COMPAT_CODE"), file), environment())
  }
  for (locale in c("C.UTF-8", "en_US.UTF-8")) {
    if (!l10n_info()[["UTF-8"]]) suppressWarnings(Sys.setlocale("LC_CTYPE", locale))
  }
  if (nzchar(system.file(package = "actuar"))) suppressPackageStartupMessages(library(actuar))
  if (nzchar(Sys.getenv("R_COMPAT_NO_PLOTS"))) options(device = function(...) grDevices::pdf(NULL))
  options(warn = 1)

  run <- function(request) {
    setwd(request$folder)
    for (name in names(request$given)) {
      value <- request$given[[name]]
      # A matrix with names is a table in Python, as a data frame is.
      assign(name, if (name %in% request$matrices) as.matrix(value) else value, globalenv())
    }
    if (!is.null(request$seed)) set.seed(request$seed)
    for (statement in parse(text = request$code, keep.source = FALSE)) {
      # A line may be added to a plot that Python has begun.
      outcome <- tryCatch(withVisible(eval(statement, globalenv())), error = function(e) {
        if (!grepl("plot.new", conditionMessage(e), fixed = TRUE)) stop(e)
        graphics::plot.new()
        withVisible(eval(statement, globalenv()))
      })
      if (outcome$visible && !request$quiet) eval(quote(base::print(value)), outcome, globalenv())
    }
    lapply(unname(mget(request$returns, globalenv())), encode)
  }

  input <- file("stdin", "r")
  while (length(readLines(input, 1))) {
    request <- eval(parse(file.path(work, "request"), keep.source = FALSE), baseenv())
    unlink(file.path(work, "calls"))
    emit(tryCatch(list(values = run(request)), error = function(e) list(error = conditionMessage(e))))
    cat("\n", basename(work), "\n", sep = "")
    flush(stdout())
  }
})

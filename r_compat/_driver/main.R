# Run the user's script at top level, as Rscript would, with actuar loaded and being watched.

local(envir = new.env(parent = baseenv()), {
  settings <- Sys.getenv(paste0("R_COMPAT_", c("WORK", "CODE", "SCRIPT", "DOCUMENT")), names = FALSE)
  work <- settings[1]
  is_document <- nzchar(settings[4])
  settings_of <- function(name) readLines(file.path(work, name))
  parts <- c("json", "values", "translate", "record", "data", "actuarial", "functions", "trace", "chance")
  for (file in c("../describe.R", "../data.R", paste0(parts, ".R"))) {
    sys.source(file.path(settings[2], file), environment())
  }
  for (locale in c("C.UTF-8", "en_US.UTF-8")) {
    if (!l10n_info()[["UTF-8"]]) suppressWarnings(Sys.setlocale("LC_CTYPE", locale))
  }
  if (!nzchar(system.file(package = "actuar"))) {
    emit(list(event = "no actuar"))
    quit(status = 1)
  }
  emit(list(event = "start", versions = versions()))

  # Plots that the script does not save would otherwise leave an Rplots.pdf behind.
  options(device = function(...) grDevices::pdf(NULL), r_compat.evaluated = evaluated)
  suppressPackageStartupMessages(library(actuar))
  is_traced <- length(traced) > 0
  if (length(translatable)) watch_actuar()
  if (is_traced) listen()

  text <- readLines(file.path(work, "script.R"), encoding = "UTF-8", warn = FALSE)
  source_file <- srcfilecopy(settings[3], text)
  options(keep.parse.data = TRUE)
  code <- tryCatch(parse(text = text, srcfile = source_file, keep.source = TRUE), error = function(e) {
    emit(list(event = "error", message = conditionMessage(e), line = 0))
    quit(status = 1)
  })
  tokens <- utils::getParseData(code)
  comments <- tokens[tokens$token == "COMMENT", ]
  emit(list(event = "parsed", lines = c(comments$line1, numeric()), comments = texts(comments$text)))
  # The script may end with quit().
  reg.finalizer(trace, onexit = TRUE, function(trace) {
    if (is_traced) emit(list(event = "kinds", kinds = lapply(trace$kinds, paste, collapse = ";")))
  })
  may_fail <- as.numeric(settings_of("may-fail"))

  for (i in seq_along(code)) {
    place <- attr(code, "srcref")[[i]]
    state$lines <- place[c(1, 3)]
    state$index <- i - 1
    state$output <- state$answers <- list()
    state$draws_made <- new.env()
    event <- list(event = "statement", lines = state$lines, text = paste(as.character(place), collapse = "\n"))
    statement <- code[[i]]
    if (is_traced) {
      emit(list(event = "begun", left = length(code) - i))
      walked <- walk(statement)
      event$tree <- walked$node
      statement <- walked$code
      counted <- counts
      seed <- get0(".Random.seed", globalenv())
    }
    started <- proc.time()[["elapsed"]]
    # These only set how a document looks, and must not make the run depend on knitr.
    skipped <- is_document && startsWith(event$text, "knitr::opts_") && !nzchar(system.file(package = "knitr"))
    outcome <- if (!skipped) {
      tryCatch(
        withCallingHandlers(
          {
            outcome <- withVisible(eval(statement, globalenv()))
            if (outcome$visible) eval(quote(base::print(value)), outcome, globalenv())
            outcome
          },
          error = function(e) state$error_line <- current_line()
        ),
        error = function(e) {
          event$error <<- conditionMessage(e)
          if (!state$lines[1] %in% may_fail) {
            emit(list(event = "failure", message = conditionMessage(e), line = state$error_line))
          }
          NULL
        }
      )
    }
    if (is_traced) {
      event$seconds <- proc.time()[["elapsed"]] - started
      event$random <- !identical(seed, get0(".Random.seed", globalenv()))
      event$visible <- isTRUE(outcome$visible)
      event$ran <- packed(which(counts > counted))
      emit(quietly({
        if (event$visible) keep_output(encode(outcome$value))
        c(event, list(changes = changes(), output = state$output, draws = drawn(), answers = answered()))
      }))
    }
  }
})

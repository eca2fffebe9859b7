# Run the user's script at top level, as Rscript would, with actuar's functions being watched.

local(envir = new.env(parent = baseenv()), {
  settings <- Sys.getenv(paste0("R_COMPAT_", c("WORK", "CODE", "SCRIPT", "DOCUMENT")), names = FALSE)
  work <- settings[1]
  is_document <- nzchar(settings[4])
  for (file in c("../describe.R", "../data.R", "json.R", "translate.R", "record.R", "data.R", "actuarial.R")) {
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
  setHook(packageEvent("actuar", "onLoad"), function(...) watch_actuar())
  if (isNamespaceLoaded("actuar")) watch_actuar()
  for (package in names(DATA_FUNCTIONS)) {
    setHook(packageEvent(package, "onLoad"), function(name, ...) watch_data(name))
    if (isNamespaceLoaded(package)) watch_data(package)
  }

  give_up <- function(message, line) {
    emit(list(event = "error", message = message, line = line))
    quit(status = 1)
  }
  text <- readLines(file.path(work, "script.R"), encoding = "UTF-8", warn = FALSE)
  source_file <- srcfilecopy(settings[3], text)
  code <- tryCatch(
    parse(text = text, srcfile = source_file, keep.source = TRUE),
    error = function(e) give_up(conditionMessage(e), 0)
  )
  may_fail <- as.numeric(readLines(file.path(work, "may-fail")))

  for (i in seq_along(code)) {
    state$lines <- attr(code, "srcref")[[i]][c(1, 3)]
    # These only set how a document looks, and must not make the audit depend on knitr.
    if (is_document && startsWith(deparse(code[[i]], nlines = 1), "knitr::opts_") &&
      !nzchar(system.file(package = "knitr"))) {
      next
    }
    tryCatch(
      withCallingHandlers(
        {
          outcome <- withVisible(eval(code[[i]], globalenv()))
          if (outcome$visible) eval(quote(base::print(value)), outcome, globalenv())
        },
        error = function(e) state$error_line <- current_line()
      ),
      error = function(e) {
        if (!state$lines[1] %in% may_fail) give_up(conditionMessage(e), state$error_line)
      }
    )
  }
})

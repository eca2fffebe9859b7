# Watching the distribution functions, coverage and the compound generators: the topic "functions".

MODEL_FUNCTIONS <- c("coverage", "rcompound", "rcomppois", "rmixture")
# So many calls of a function are recorded in each top-level statement.
MOST_CALLS <- 10
# A generator is judged on a fresh sample of this size, as the script may draw one value at a time.
FRESH_DRAWS <- 5000

watch_functions <- function() {
  for (name in settings_of("pointwise")) replace_function(name, function(f) watched_values(f, name))
  for (name in MODEL_FUNCTIONS) replace_function(name, function(f) watched(f, name))
}

# A distribution function may be called a million times, so its watch is light. `terms` are those
# of the coverage that made it.
watched_values <- function(f, name, terms = NULL) {
  force(name)
  is_generator <- startsWith(name, "r")
  enter <- function(frame, caller, call) {
    key <- paste(state$index, name)
    if (state$busy || (state$inside && is.null(terms)) || isTRUE(state$made[[key]] >= if (is_generator) 1 else MOST_CALLS)) {
      return()
    }
    if (!is.null(terms) || is_scripts(caller)) {
      state$made[[key]] <- c(state$made[[key]], 0)[1] + 1
      event <- list(event = "call", topic = "functions", name = name, line = current_line(caller))
      c(event, list(text = call_text(call, name), terms = terms, arguments = given(frame, setdiff(names(formals(f)), "..."))))
    }
  }
  leave <- function(event, value) {
    nest(-1)
    if (is.null(event) || identical(value, UNFINISHED) || !length(value)) {
      return()
    }
    if (is_generator) {
      event$arguments$n <- FRESH_DRAWS
      value <- quietly({
        set.seed(1)
        do.call(f, event$arguments)
      })
    }
    event$arguments <- lapply(event$arguments, function(x) if (isTRUE(x) || isFALSE(x)) x else packed(x))
    emit(c(event, list(value = packed(value))))
  }
  watching <- f
  body(watching) <- bquote({
    .event <- .(enter)(environment(), parent.frame(), sys.call())
    .(nest)(1)
    on.exit(.(leave)(.event, returnValue(.(UNFINISHED))))
    .(body(f))
  })
  watching
}

enter_model <- function(watch, name, frame, caller, call) {
  if (name == "coverage") {
    watch$terms <- lapply(given(frame, names(formals(actuar::coverage))), function(x) {
      if (is.function(x)) c(Find(function(name) is_original(x, name), translatable), "")[1] else x
    })
    return(watch)
  }
  written <- as.list(match.call(getExportedValue("actuar", name), call, envir = caller))
  arguments <- given(frame, c("n", "lambda", "probs", "models"))
  watch$event <- list(
    event = "call", topic = "functions", name = name, line = current_line(caller), text = call_text(call, name)
  )
  watch$details <- function(event, value) {
    models <- if (name == "rmixture") as.list(arguments$models) else written[intersect(c("model.freq", "model.sev"), names(written))]
    event$models <- unname(lapply(models, function(model) {
      if (is.name(model) || identical(model[[1]], quote(expression))) model <- eval(model, caller)
      sampler_of(as.expression(model), caller)
    }))
    event$arguments <- arguments[names(arguments) != "models"]
    c(event, list(value = packed(if (is.list(value)) value$aggregate else value)))
  }
  watch
}

# The script as a tree for the port, and a copy of it that notes the type of every value.

traced <- settings_of("traced")
trace <- list2env(list(nodes = 0, kinds = list()))
counts <- passes <- numeric()

# These read their arguments as code, which must stay as it is.
QUOTING <- c(
  "~", "quote", "expression", "substitute", "library", "require", "data", "rm", "missing",
  "match.arg", "rcompound", "rcomppois", "adjCoef", "cm", "lm", "::", ":::", "suppressPackageStartupMessages"
)
# These look at the name of a variable that they are given.
NAMING <- c(
  "cbind", "rbind", "data.frame", "table", "grouped.data", "coverage", "discretize", "discretise",
  "curve", "mde", "ogive", "elev", "expand.grid", "aggregate", "fitdist"
)
CONTROL <- c("{", "for", "while", "repeat", "return", "break", "next", "if")
PRINTING <- c("print", "cat", "message", "writeLines", "write.csv")
ASSIGNING <- c("<-", "=", "<<-")

item_traits <- function(x) {
  c(typeof(x), class_of(x), if (is.matrix(x)) "matrix", if (is.data.frame(x)) "frame", if (!is.null(names(x))) "named")
}

kind_of <- function(x) {
  numbers <- is.numeric(x) && !is.object(x)
  shape <- if (is.data.frame(x)) "frame" else if (is.matrix(x)) "matrix" else if (length(dim(x)) > 2) "cube" else "flat"
  traits <- c(
    shape,
    if (!is.null(names(x)) || !is.null(dimnames(x))) "named",
    if (is.matrix(x) && !is.null(rownames(x)) || is.data.frame(x) && is.character(attr(x, "row.names"))) "rownames",
    if (is.list(x) && length(x) < 500) paste0("column:", gsub("[ |;]", "_", names(x))),
    if (is.list(x) && length(x)) paste0("item:", item_traits(.subset2(x, 1))),
    if (is.atomic(x) && anyNA(x)) "na",
    if (numbers && any(is.infinite(x))) "infinite",
    if (numbers && any(x < 0, na.rm = TRUE)) "negative",
    if (numbers && any(x == 0, na.rm = TRUE)) "zero",
    if (numbers && length(x) > 1 && isTRUE(x[2] < x[1])) "falling"
  )
  mode <- if (is.function(x)) "function" else if (is.factor(x)) "factor" else typeof(x)
  paste(mode, class_of(x), length(x), paste(traits, collapse = " "), sep = "|")
}

note <- function(id, kind) {
  known <- trace$kinds[[id]]
  if (!kind %in% known && (length(known) < 40 || !sub("[0-9]+[|]", "", kind) %in% sub("[0-9]+[|]", "", known))) {
    trace$kinds[[id]] <- c(known, kind)
  }
}

# In a long loop, only some of the values are looked at.
is_sampled <- function(id) {
  n <- counts[id] <<- counts[id] + 1
  (n <= 200 || n %% 61 == 0) && !state$busy
}

# A statement without choices or printing runs as it is in most passes of a long loop.
is_watched <- function(id) {
  n <- passes[id] <<- passes[id] + 1
  n <= 200 || n %% 61 == 0
}

hastened <- function(part, original) {
  if (!is.call(original) || any(all.names(original) %in% c(CONTROL, PRINTING, "function", "switch", "&&", "||"))) {
    return(part$code)
  }
  passes[part$node$id] <<- 0
  call("if", as.call(list(is_watched, part$node$id)), part$code, original)
}

seen <- function(id, value) {
  if (!is_sampled(id)) {
    return(value)
  }
  outcome <- withVisible(value)
  note(id, kind_of(outcome$value))
  if (outcome$visible) outcome$value else invisible(outcome$value)
}

# Make a call, and look at those of its arguments that cannot be wrapped. A variable is looked at
# afterwards, so that a lazy argument is still evaluated in its turn. Other code is run beforehand,
# with the random numbers put back.
probed <- function(probes, value) {
  scope <- parent.frame()
  if (counts[probes[[1]][[2]]] >= 200) {
    return(value)
  }
  look <- function(probe) tryCatch(eval(probe, scope), error = function(e) NULL)
  is_variable <- vapply(probes, function(probe) is.name(probe[[3]]), NA)
  for (probe in probes[!is_variable]) {
    for (name in all.vars(probe)) look(as.name(name))
    before <- state$probing
    state$probing <- TRUE
    keeping_seed(suppressWarnings(look(probe)))
    state$probing <- before
  }
  outcome <- withVisible(value)
  lapply(probes[is_variable], look)
  if (outcome$visible) outcome$value else invisible(outcome$value)
}

# An assignment to a part of an object. Its target's node gets what the object has become.
changed <- function(target, value) {
  if (!is_sampled(target$id)) {
    return(invisible(value))
  }
  scope <- parent.frame()
  size <- length(eval(target$probe, scope))
  force(value)
  after <- eval(target$object, scope)
  note(target$id, paste(kind_of(after), if (length(after) > size) "grown"))
  invisible(value)
}

# What the script prints is kept, to compare with what the port prints.
printing <- function(name) {
  f <- get(name, asNamespace("utils"))
  function(...) {
    if (!state$busy && !state$probing) {
      shown <- switch(name,
        print = ,
        write.csv = ..1,
        message = paste0(.makeMessage(...), "\n"),
        paste(utils::capture.output(f(...)), collapse = "\n")
      )
      keep_output(if (name %in% c("print", "write.csv")) quietly(encode(shown)) else shown)
    }
    f(...)
  }
}

keep_output <- function(shown) state$output[[length(state$output) + 1]] <- shown

head_of <- function(e) {
  head <- e[[1]]
  if (is.call(head) && identical(head[[1]], quote(`::`))) head <- head[[3]]
  if (is.name(head) || is.character(head)) as.character(head) else ""
}

# Is it safe to wrap this function's arguments? Another package's may read them as code.
takes_values <- function(name) {
  f <- get0(name, globalenv(), mode = "function")
  if (is.null(f) || name == "") {
    return(TRUE)
  }
  if (!exists(name, globalenv(), inherits = FALSE, mode = "function")) {
    return(name %in% traced || is.primitive(f))
  }
  is.object(f) || !any(c("substitute", "match.call", "sys.call") %in% all.names(body(f)))
}

is_blank <- function(e) is.name(e) && !nzchar(as.character(e))

# Return the node, and the code to run. Code is wrapped only if it is `live`.
walk <- function(e, live = TRUE, wrap = live) {
  id <- trace$nodes <- trace$nodes + 1
  trace$kinds[id] <- list(character())
  counts[id] <<- 0
  wrapped <- function(code) if (wrap) as.call(list(seen, id, code)) else code
  if (is.name(e)) {
    name <- as.character(e)
    return(list(node = list(id = id, name = name), code = if (name == "...") e else wrapped(e)))
  }
  if (!is.call(e)) {
    return(list(node = list(id = id, constant = encode(e)), code = e))
  }
  head <- head_of(e)
  if (head == "function") {
    return(walk_function(e, id, live))
  }
  node <- list(id = id, head = head, names = as.list(names(e)[-1]), arguments = list())
  if (head == "") {
    callee <- walk(e[[1]], live)
    node$callee <- callee$node
    e[[1]] <- callee$code
  }
  inside <- live && !head %in% QUOTING && (head == "" || takes_values(head))
  probes <- list()
  target <- NULL
  for (i in seq_along(e)[-1]) {
    if (is_blank(e[[i]])) {
      node$arguments[i - 1] <- list(NULL)
      next
    }
    unnamed <- is.null(names(e)) || !nzchar(names(e)[i])
    if (head %in% ASSIGNING && i == 2) {
      part <- walk_target(e[[i]], inside)
      target <- part$target
    } else if ((head == "for" && i == 2) || (head %in% c("$", "@") && i == 3)) {
      part <- walk(e[[i]], FALSE)
    } else if (live && is.name(e[[i]]) && (head %in% c(NAMING, "adjCoef", "cm", "lm")) ||
      inside && is.call(e[[i]]) && unnamed && head %in% c("data.frame", "grouped.data")) {
      part <- walk(e[[i]])
      if (is.call(part$code) && identical(part$code[[1]], seen)) probes <- c(probes, part$code)
      part$code <- e[[i]]
    } else {
      part <- walk(e[[i]], inside)
    }
    node$arguments[[i - 1]] <- part$node
    is_step <- head == "{" || (head %in% c("for", "while", "repeat") && i == length(e))
    e[i] <- list(if (is_step && inside) hastened(part, e[[i]]) else part$code)
  }
  if (head == "{") node$lines <- lapply(attr(e, "srcref")[-1], function(place) place[c(1, 3)])
  if (live && head %in% PRINTING &&
    !exists(head, globalenv(), mode = "function", inherits = FALSE) && !any(c("file", "con") %in% names(e) & head != "write.csv")) {
    e[[1]] <- printing(head)
  }
  if (!is.null(target)) e <- as.call(list(changed, target, e))
  if (length(probes)) e <- as.call(list(probed, probes, e))
  list(node = node, code = if (head %in% c(CONTROL, ASSIGNING)) e else wrapped(e))
}

walk_function <- function(e, id, live) {
  defaults <- lapply(seq_along(e[[2]]), function(i) {
    if (!is_blank(e[[2]][[i]])) {
      part <- walk(e[[2]][[i]], live)
      e[[2]][i] <<- list(part$code)
      part$node
    }
  })
  if (length(defaults)) e[[2]] <- as.pairlist(e[[2]])
  body <- walk(e[[3]], live)
  e[3] <- list(body$code)
  node <- list(id = id, head = "function", names = as.list(c(names(e[[2]]), "")), arguments = c(defaults, list(body$node)))
  list(node = node, code = e)
}

# In x$a[i] <- value, only i can be wrapped. x$a is looked at before and after.
walk_target <- function(e, live) {
  if (!is.call(e) || !live || length(e) < 2) {
    return(walk(e, FALSE))
  }
  bare <- function(code) {
    if (is.call(code) && identical(code[[1]], seen)) code <- code[[3]]
    if (is.call(code) && identical(code[[1]], probed)) code <- code[[3]]
    if (is.call(code) && length(code) > 1) code[2] <- list(bare(code[[2]]))
    code
  }
  part <- walk(e, TRUE, FALSE)
  if (is.call(part$code) && head_of(part$code) != "") {
    part$target <- list(id = part$node$id, probe = part$code[[2]], object = e[[2]])
  }
  part$code <- bare(part$code)
  part
}

# The variables that a statement has changed or removed.
changes <- function() {
  now <- mget(setdiff(ls(globalenv(), all.names = TRUE), ".Random.seed"), globalenv())
  before <- state$variables
  state$variables <- now
  differs <- vapply(names(now), function(n) !n %in% names(before) || !identical(now[[n]], before[[n]]), NA)
  list(
    names = texts(names(now)[differs]), values = unname(lapply(now[differs], encode)),
    removed = texts(setdiff(names(before), names(now)))
  )
}

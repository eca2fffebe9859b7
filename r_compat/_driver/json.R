# The record: one JSON object a line. A numeric vector is written as {"#": [...]}.

to_json <- function(x) {
  if (is.null(x)) {
    return("null")
  }
  if (is.list(x)) {
    items <- vapply(x, to_json, "")
    if (is.null(names(x))) {
      return(paste0("[", paste(items, collapse = ","), "]"))
    }
    keys <- vapply(names(x), to_json, "")
    return(paste0("{", paste(keys, items, sep = ":", collapse = ","), "}"))
  }
  if (is.character(x)) {
    if (length(x) == 1 && !is.na(x) && !grepl("[^] !#-[^-~]", x, useBytes = TRUE, perl = TRUE)) {
      return(paste0('"', x, '"'))
    }
    points <- utf8ToInt(iconv(enc2utf8(paste(x, collapse = " ")), "UTF-8", "UTF-8", sub = "?"))
    escaped <- points < 32 | points == 34 | points == 92
    letters <- ifelse(escaped, sprintf("\\u%04x", points), intToUtf8(points, multiple = TRUE))
    return(paste0('"', paste(letters, collapse = ""), '"'))
  }
  if (is.logical(x) && length(x) == 1 && !is.na(x)) {
    return(if (x) "true" else "false")
  }
  numbers <- sub("Inf", "Infinity", sprintf("%.17g", as.numeric(x)), fixed = TRUE)
  numbers[is.na(x)] <- "NaN"
  paste0('{"#":[', paste(numbers, collapse = ","), "]}")
}

# The file is opened for each event, so that it survives closeAllConnections() and a crash.
emit <- function(event) {
  line <- enc2utf8(to_json(event))
  record <- file(file.path(work, "calls"), "ab")
  on.exit(close(record))
  writeLines(line, record, useBytes = TRUE)
}

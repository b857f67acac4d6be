find_node <- function() {
  usual <- c("/usr/local/bin/node", "/opt/homebrew/bin/node", "C:/Program Files/nodejs/node.exe")
  found <- Sys.which(getOption("mixcheck.node", c("node", "nodejs", usual)))
  for (node in found[nzchar(found)]) {
    version <- attempt(system2(node, "--version", stdout = TRUE, stderr = FALSE))
    if (any(grepl("^v([2-9][0-9]|[0-9]{3})[.]", version))) return(node)
  }
  fail("mixcheck needs Node.js 20 or later: install it from https://nodejs.org, ",
       'or give its path with options(mixcheck.node = "/path/to/node").')
}

# Runs the command on a file that holds `json`, and returns what it prints.
run_command <- function(command, json, flags = NULL, progress = FALSE) {
  script <- system.file("command", "dist", "cli.js", package = "mixcheck")
  if (!nzchar(script)) fail("The command is missing: run npm ci, and then R CMD INSTALL r again.")
  dir.create(folder <- tempfile())
  on.exit(unlink(folder, recursive = TRUE))
  files <- file.path(folder, c("a fit from R", "output"))
  writeLines(enc2utf8(json), files[1], useBytes = TRUE)
  words <- shQuote(c(find_node(), script, command, files[1], flags))
  line <- paste(c(words, "2>&1 >", shQuote(files[2])), collapse = " ")
  # cmd.exe strips one pair of quotes from the whole line.
  messages <- pipe(if (.Platform$OS.type == "windows") paste0('"', line, '"') else line, "r")
  said <- tryCatch(relay_progress(messages, progress), finally = status <- close(messages))
  if (status != 0) fail(if (length(said) > 0) paste(said, collapse = "\n") else "Node was stopped.")
  paste(readLines(files[2], encoding = "UTF-8"), collapse = "\n")
}

# Redraws the progress in one line or, in a log, names each stage once. Returns the other lines.
relay_progress <- function(connection, progress) {
  said <- stages <- character()
  redraw <- function(text) message("\r", formatC(text, width = -60), "\r", appendLF = FALSE)
  while (length(line <- readLines(connection, 1, encoding = "UTF-8")) > 0) {
    stage <- sub(": [0-9,]+/[0-9,]+(, .* left)?$", "", line)
    if (stage == line) said <- c(said, line)
    if (stage == line || !progress) next
    if (interactive()) redraw(line) else if (!stage %in% stages) message(line)
    stages <- union(stages, stage)
  }
  if (interactive() && length(stages) > 0) redraw("")
  said
}

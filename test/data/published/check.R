# Repeats the R calls of cases.json. Run it here: Rscript check.R [ID...]
suppressMessages({
  library(nlme)
  library(splines)
  library(ordinal)
  library(glmmTMB)
  library(lmerTest)
})

ids <- commandArgs(trailingOnly = TRUE)
for (case in jsonlite::read_json("cases.json")) {
  if (!file.exists(case$file) || (length(ids) > 0 && !case$id %in% ids)) next
  d <- read.csv(case$file)
  f <- as.formula(case$args[[2]])
  model <- eval(parse(text = case$r))
  table <- coef(summary(model))
  if (inherits(model, "glmmTMB")) table <- table$cond
  stored <- sapply(case$fixed, `[[`, "estimate")
  cat(sprintf(
    "%s: logLik %.1e, estimates %.1e\n",
    case$id, abs(logLik(model) - case$logLik), max(abs(table[, 1] - stored))
  ))
}

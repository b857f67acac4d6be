# Times the R packages. Usage: Rscript peers.R WORK FILE; without them, versions.
# It prints the fastest peer's answer, and then a turn's time for each line it reads.
suppressMessages({
  library(nlme)
  library(lme4)
  library(glmmTMB)
  library(ordinal)
})

# Levels must sort as they do in mixcheck, whose estimates are compared by position.
invisible(Sys.setlocale("LC_COLLATE", "C"))

linear <- function(formula, reml = TRUE) {
  list(lmer = function(data) lmer(formula, data, REML = reml))
}

laplace <- function(formula, family) {
  list(
    glmer = function(data) glmer(formula, data, family),
    glmmTMB = function(data) glmmTMB(formula, data, family)
  )
}

adaptive <- function(formula, family, points) {
  list(glmer = function(data) glmer(formula, data, family, nAGQ = points))
}

growth <- function(weights, correlation) {
  list(nlme = function(data) {
    nlme(
      weight ~ Asym / (1 + exp(rate * (Time / 10 - xmid))), data,
      fixed = Asym + xmid + rate ~ 1, random = Asym ~ 1 | Plot,
      start = c(18, 5, -1), weights = weights, correlation = correlation
    )
  })
}

toenail <- outcome ~ treatment * month + (1 | id)
works <- list(
  "toenail-25" = adaptive(toenail, binomial, 25),
  "toenail-auto" = laplace(toenail, binomial),
  "toenail-time" = adaptive(outcome ~ treatment * time + (1 | id), binomial, 25),
  cbpp = adaptive(
    cbind(incidence, size - incidence) ~ factor(period) + (1 | herd),
    binomial, 15
  ),
  epil = adaptive(y ~ lbase * trt + lage + V4 + (1 | subject), poisson, 15),
  slope = laplace(y ~ x + t + (1 + t | g), binomial),
  sleepstudy = linear(Reaction ~ Days + (Days | Subject), reml = FALSE),
  Hsb82 = linear(mAch ~ meanses * cses + sector * cses + (cses | school)),
  Chem97 = linear(score ~ gcsecnt + (1 | school) + (1 | lea)),
  egsingle = linear(math ~ year * size + female + (1 | childid) + (1 | schoolid)),
  star = linear(math ~ gr + sx + eth + cltype + (1 | id) + (1 | sch)),
  "star-slopes" = linear(math ~ gr + sx * eth + cltype + (yrs | id) + (1 | tch) + (yrs | sch)),
  InstEval = linear(y ~ 1 + (1 | s) + (1 | d) + (1 | dept:service), reml = FALSE),
  VerbAgg = laplace(
    factor(r2) ~ (Anger + Gender + btype + situ)^2 + (1 | id) + (1 | item),
    binomial
  ),
  guPrenat = laplace(
    factor(prenat) ~ childAge + motherAge + indig + momEd + (1 | mom) + (1 | cluster),
    binomial
  ),
  grouseticks = laplace(
    TICKS ~ factor(YEAR) + cHEIGHT + (1 | BROOD) + (1 | INDEX) + (1 | LOCATION),
    poisson
  ),
  salamander = laplace(Mate ~ 0 + Cross + (1 | Female) + (1 | Male), binomial),
  "Owls-zeros" = list(glmmTMB = function(data) {
    glmmTMB(
      SiblingNegotiation ~ FoodTreatment * SexParent + offset(log(BroodSize)) + (1 | Nest),
      data, nbinom1, ziformula = ~1
    )
  }),
  "cbpp-beta-binomial" = list(glmmTMB = function(data) {
    glmmTMB(
      cbind(incidence, size - incidence) ~ factor(period) + (1 | herd),
      data, betabinomial
    )
  }),
  wine = list(clmm = function(data) {
    clmm(factor(rating) ~ temp + contact + (1 | judge), data = data, nAGQ = 10)
  }),
  soybean = growth(NULL, NULL),
  "soybean-power" = growth(varPower(), corAR1()),
  # nlme is given its starts, which halves its time; mixcheck finds its own.
  theoph = list(nlme = function(data) {
    nlme(
      conc ~ SSfol(Dose, Time, lKe, lKa, lCl), data,
      fixed = lKe + lKa + lCl ~ 1, random = pdDiag(lKa + lCl ~ 1),
      groups = ~Subject, start = c(-2.5, 0.4, -3.2)
    )
  })
)

answer <- function(fitter, data) {
  model <- suppressMessages(suppressWarnings(fitter(data)))
  part <- function(x) if (inherits(model, "glmmTMB")) x$cond else x
  list(
    estimates = unname(if (inherits(model, "clmm")) model$beta else part(fixef(model))),
    errors = unname(sqrt(diag(as.matrix(part(vcov(model))))))
  )
}

time_turn <- function(fitter, data, seconds = 0.3) {
  times <- c()
  while (sum(times) < seconds) {
    start <- Sys.time()
    answer(fitter, data)
    times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
  }
  1000 * median(times)
}

fastest <- function(peers, data) {
  if (length(peers) == 1) return(names(peers))
  # A peer that is far behind on its first turn is not timed again.
  first <- sapply(peers, time_turn, data)
  if (sum(first < 3 * min(first)) == 1) return(names(which.min(first)))
  times <- replicate(5, sapply(peers, time_turn, data))
  names(which.min(apply(times, 1, median)))
}

say <- function(value) {
  writeLines(jsonlite::toJSON(value, auto_unbox = TRUE, digits = NA))
  flush(stdout())
}

arguments <- commandArgs(trailingOnly = TRUE)
if (length(arguments) == 0) {
  packages <- c("lme4", "glmmTMB", "nlme", "ordinal")
  versions <- sapply(packages, function(name) format(packageVersion(name)))
  cat(paste(c("R", packages), c(format(getRversion()), versions)), sep = ", ")
} else {
  peers <- works[[arguments[1]]]
  data <- read.csv(arguments[2])
  name <- fastest(peers, data)
  say(c(list(name = name), answer(peers[[name]], data)))
  requests <- file("stdin", "r")
  while (length(readLines(requests, 1)) > 0) say(time_turn(peers[[name]], data))
}

# Usage: Rscript peers.R PEER COHORT.csv
# Fits one of registry.recipe.json's models with R's packages. Prints the seconds that it took, reading excluded,
# and one estimate by which the benchmark checks that both sides fitted the same thing.
arguments <- commandArgs(TRUE)
suppressPackageStartupMessages(library(survival))

league <- new.env()
source(file.path(dirname(sub("--file=", "", grep("--file=", commandArgs(), value = TRUE))), "league", "peers.R"), league)

cohort <- read.csv(arguments[2], stringsAsFactors = TRUE)
cohort$years <- cohort$months / 12
cohort$cause <- match(cohort$outcome, c("alive", "cancer", "other")) - 1
confounders <- c("age", "t_stage", "n_stage", "grade", "er", "pr", "conserving")
covariates <- reformulate(c(confounders, "chemotherapy", "radiotherapy"))

# G(t-), with events leaving the risk set before the censorings at their time.
uncensored_before <- function(years, cause) {
  times <- sort(unique(years))
  at <- match(years, times)
  at_risk <- rev(cumsum(rev(tabulate(at)))) - tabulate(at[cause > 0], length(times))
  curve <- c(1, cumprod(1 - tabulate(at[cause == 0], length(times)) / pmax(at_risk, 1)))
  function(t) curve[findInterval(t, times, left.open = TRUE) + 1]
}

rmtl <- function() {
  horizons <- seq(2.5, 10.5, 0.5)
  uncensored <- uncensored_before(cohort$years, cohort$cause)
  id <- rep(seq_len(nrow(cohort)), length(horizons))
  l <- rep(horizons, each = nrow(cohort))
  known <- cohort$cause[id] > 0 | cohort$years[id] >= l
  id <- id[known]
  l <- l[known]
  weight <- 1 / uncensored(pmin(cohort$years[id], l))
  lost <- (cohort$cause[id] == 1) * pmax(l - cohort$years[id], 0)
  z <- unname(model.matrix(covariates, cohort))[id, ]
  x <- cbind(z, z * l, z * l^2)
  bread <- solve(crossprod(x * sqrt(weight)))
  beta <- bread %*% crossprod(x, weight * lost)
  scores <- rowsum(x * (weight * drop(lost - x %*% beta)), id)
  sqrt(diag(bread %*% crossprod(scores) %*% bread))[2]
}

# `known_at` gives one more column, from the stack's patients and their landmarks.
landmark <- function(patients = cohort, known_at = function(id, s) NULL) {
  landmarks <- seq(0, 5, 0.25)
  id <- unlist(lapply(landmarks, function(s) which(patients$years > s)))
  s <- rep(landmarks, vapply(landmarks, function(s) sum(patients$years > s), 1))
  z <- cbind(model.matrix(covariates, patients)[, -1][id, ], known_at(id, s))
  r <- s / 5
  stack <- data.frame(id, s, end = pmin(patients$years[id], s + 5), died = patients$cause[id] > 0 & patients$years[id] <= s + 5)
  stack$x <- cbind(z, z * r, z * r^2, r, r^2)
  sqrt(vcov(coxph(Surv(s, end, died) ~ x, stack, cluster = id, ties = "breslow"))[1, 1])
}

onset <- function() {
  month <- ifelse(is.na(cohort$recurrence_month), Inf, cohort$recurrence_month)
  landmark(cohort, function(id, s) month[id] <= 12 * s)
}

# Each patient has five rows, in the order of their visits.
visits <- function() {
  month <- matrix(cohort$visit_month, ncol = 5, byrow = TRUE)
  marker <- matrix(cohort$marker, ncol = 5, byrow = TRUE)
  landmark(cohort[!duplicated(cohort$id), ], function(id, s) marker[cbind(id, rowSums(month[id, ] <= 12 * s))])
}

# The league's expert model, which is one Cox model for each cause.
expert <- function() {
  table <- cohort["age"]
  table$levels <- model.matrix(covariates, cohort)[, -(1:2)]
  fits <- lapply(1:2, function(cause) league$expert_fit(table, "age", cohort$years, cohort$cause == cause))
  coef(fits[[1]])[1]
}

weibull <- function() {
  fit <- survreg(update(covariates, Surv(years, cause > 0) ~ .), cohort)
  -coef(fit)[["age"]] / fit$scale
}

surfaces <- function() {
  bins <- expand.grid(age = 50:99 + 0.5, time = seq(0.25, 15.75, 0.5))
  cell <- factor(cohort$age - 49 + 50 * (ceiling(2 * cohort$years) - 1), seq_len(nrow(bins)))
  by_cell <- function(values) matrix(tapply(values, cell, sum, default = 0), 50)
  leaving <- by_cell(rep(1, nrow(cohort)))
  later <- rowSums(leaving) - t(apply(leaving, 1, cumsum))
  bins$exposure <- c(later / 2 + by_cell(cohort$years - (ceiling(2 * cohort$years) - 1) / 2))
  hazards <- vapply(1:2, function(cause) {
    exposed <- cbind(bins, events = c(by_cell(cohort$cause == cause)))[bins$exposure > 0, ]
    fit <- mgcv::bam(events ~ te(age, time, bs = "ps", k = c(16, 10)) + offset(log(exposure)), poisson, exposed, discrete = TRUE)
    exp(predict(fit, data.frame(age = 65.5, time = 5, exposure = 1)))
  }, 1)
  hazards[1]
}

effect <- function() {
  fit <- mets::resmeanATE(
    reformulate(c("chemotherapy", confounders), quote(timereg::Event(years, cause))), cohort,
    time = 10, cause = 1, model = "lin", outcome = "rmst-cause", treat.model = reformulate(confounders, "chemotherapy")
  )
  fit$difriskDR
}

if (arguments[1] %in% c("surfaces", "expert")) invisible(loadNamespace("mgcv"))
if (arguments[1] == "effect") suppressPackageStartupMessages(library(mets))
seconds <- system.time(estimate <- get(arguments[1])())[["elapsed"]]
cat(seconds, format(estimate, digits = 10), "\n")

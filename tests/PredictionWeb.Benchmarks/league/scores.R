# Scores of held-out risks of any event by the horizon, each per 100.
# The linter cannot see what the other files of this folder define.
# nolint start: object_usage_linter.

observed_risk <- function(data, horizon) {
  1 - summary(survfit(Surv(time, cause > 0) ~ 1, data), times = horizon, extend = TRUE)$surv
}

scaled_brier <- function(data, horizon, risk) {
  # At a tie, events leave the risk set before censorings.
  censoring <- survfit(Surv(time - 1e-9 * (cause > 0), cause == 0) ~ 1, data, timefix = FALSE)
  uncensored <- stepfun(censoring$time, c(1, censoring$surv))
  event <- data$time <= horizon & data$cause > 0
  survivor_weight <- ifelse(data$time > horizon, 1 / uncensored(horizon), 0)
  weight <- ifelse(event, 1 / uncensored(data$time - 1.5e-9), survivor_weight)
  100 * (1 - sum(weight * (event - risk)^2) / sum(weight * (event - weighted.mean(event, weight))^2))
}

outer_tenths <- function(x) {
  list(which(x <= quantile(x, 0.1, na.rm = TRUE)), which(x >= quantile(x, 0.9, na.rm = TRUE)))
}

# The root mean square of observed minus predicted risk, over the lowest and the highest tenth of each number.
tail_error <- function(cohort, risk) {
  tails <- unlist(lapply(cohort$data[cohort$numbers], outer_tenths), recursive = FALSE)
  error <- function(rows) observed_risk(cohort$data[rows, ], cohort$horizon) - mean(risk[rows])
  100 * sqrt(mean(vapply(tails, error, 0)^2))
}

# Each patient's risks from the fit that left their fold out, with a column for each of the entrant's models.
held_out <- function(cohort, entrant) {
  parts <- lapply(seq_len(folds), function(fold) {
    is_test <- cohort$fold == fold
    as.matrix(entrant(cohort, cohort$data[!is_test, ], cohort$data[is_test, ]))
  })
  do.call(rbind, parts)[order(order(cohort$fold)), , drop = FALSE]
}
# nolint end

# What a statistician would fit in R. Each peer takes training and test rows, and gives the test rows' risk by the horizon.
# The linter cannot see what the other files of this folder define.
# nolint start: object_usage_linter.

# `score` gives the linear predictor of the training rows and then the test rows, for one cause's events.
cause_specific_risk <- function(train, horizon, score) {
  training <- seq_len(nrow(train))
  hazards <- lapply(setdiff(train$cause, 0), function(cause) {
    ratio <- exp(drop(scale(score(train$cause == cause), scale = FALSE)))
    at_risk <- function(time) sum(ratio[training][train$time >= time])
    event_times <- train$time[train$cause == cause & train$time <= horizon]
    sum(1 / vapply(event_times, at_risk, 0)) * ratio[-training]
  })
  1 - exp(-Reduce(`+`, hazards))
}

# Straight lines on the complete cases. A test patient's gap gets the mean.
cox_peer <- function(cohort, train, test) {
  train <- na.omit(train)
  x <- columns_of(rbind(train, test)[cohort$covariates])
  fitted_rows <- x[seq_len(nrow(train)), ]
  x[is.na(x)] <- colMeans(fitted_rows)[col(x)[is.na(x)]]
  cause_specific_risk(train, cohort$horizon, function(event) {
    beta <- suppressWarnings(coef(coxph(Surv(train$time, event) ~ fitted_rows, ties = "breslow")))
    x %*% replace(beta, is.na(beta), 0)
  })
}

# The expert's columns: the numbers by name, and the levels as one matrix.
expert_table <- function(cohort, train, test) {
  x <- imputed(columns_of(unskewed(cohort, train, test)), seq_len(nrow(train)))
  table <- as.data.frame(x[, cohort$numbers, drop = FALSE])
  table$levels <- x[, -seq_along(cohort$numbers), drop = FALSE]
  table
}

# A Cox model with penalised splines that can vanish, and a ridge penalty on the levels.
expert_fit <- function(table, numbers, time, event) {
  sizes <- vapply(table[numbers], function(x) min(5, length(unique(x)) - 1), 0)
  formula <- reformulate(c(sprintf("s(%s, bs = 'cr', k = %d)", numbers, sizes), "levels"), "time")
  suppressWarnings(mgcv::gam(
    formula, mgcv::cox.ph(), cbind(table, time = time, event = +event),
    weights = event, select = TRUE, optimizer = "efs", control = list(efs.tol = 0.1),
    paraPen = list(levels = list(diag(ncol(table$levels))))
  ))
}

expert_peer <- function(cohort, train, test) {
  table <- expert_table(cohort, train, test)
  cause_specific_risk(train, cohort$horizon, function(event) {
    predict(expert_fit(table[seq_len(nrow(train)), ], cohort$numbers, train$time, event), newdata = table)
  })
}

# An untuned random survival forest, on 20 steps of time up to the horizon.
forest_peer <- function(cohort, train, test) {
  steps <- 20
  training <- seq_len(nrow(train))
  x <- imputed(columns_of(unskewed(cohort, train, test)), training)
  step <- pmin(ceiling(steps * train$time / cohort$horizon - 1e-9), steps + 1)
  forest <- ranger::ranger(
    x = x[training, ], y = Surv(step, train$cause > 0 & step <= steps), num.trees = 200, seed = 1, oob.error = FALSE,
    min.node.size = max(15, nrow(train) %/% 40), splitrule = "extratrees", num.random.splits = 5
  )
  result <- predict(forest, x[-training, ])
  1 - apply(result$chf[, result$unique.death.times <= steps], 1, function(hazard) prod(1 - diff(c(0, hazard))))
}

peers <- list(cox = cox_peer, expert = expert_peer, forest = forest_peer)
# nolint end

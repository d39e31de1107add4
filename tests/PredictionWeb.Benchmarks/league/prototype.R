# A plain form of the product's automatic tuning, inside a Royston-Parmar model with 3 degrees of freedom.
# It always has four knots for a number, and no trend over the levels of a category.
# The linter cannot see what the other files of this folder define.
# nolint start: object_usage_linter.

curved_columns <- function(x, training) {
  knots <- unique(quantile(x[training], c(0.05, 0.35, 0.65, 0.95)))
  basis <- cbind(1, restricted_cubic(x, knots))
  orthonormal <- basis %*% solve(chol(crossprod(basis[training, ]) / length(training)))
  orthonormal[, -(1:2), drop = FALSE]
}

# The groups "linear" and "curved", for the training rows and then the test rows.
tuned_columns <- function(cohort, train, test) {
  training <- seq_len(nrow(train))
  table <- unskewed(cohort, train, test)
  for (name in cohort$numbers) {
    ends <- quantile(table[[name]][training], c(0.01, 0.99), na.rm = TRUE)
    table[[name]] <- pmin(pmax(table[[name]], ends[1]), ends[2])
  }
  x <- imputed(columns_of(table), training)
  spread <- ifelse(colnames(x) %in% cohort$numbers, 2 * apply(x[training, ], 2, sd), 1)
  linear <- scale(x, colMeans(x[training, ]), spread)
  curved <- do.call(cbind, lapply(cohort$numbers, function(name) curved_columns(linear[, name], training)))
  list(linear = linear, curved = curved)
}

penalised_newton <- function(likelihood, beta, penalty) {
  value <- function(point) likelihood(point)$value - sum(penalty * point^2) / 2
  for (iteration in 1:50) {
    here <- likelihood(beta, derivatives = TRUE)
    gradient <- here$gradient - penalty * beta
    step <- solve(here$information + diag(penalty), gradient)
    if (sum(step * gradient) < 1e-4) break
    while (value(beta + step) < value(beta)) step <- step / 2
    beta <- beta + step
  }
  list(beta = beta, information = here$information)
}

# Each group's penalty maximises the marginal likelihood of the quadratic approximation at a first fit.
tuned_fit <- function(likelihood, start, group) {
  penalty <- unname(c(baseline = 0, linear = 4, curved = 100, varying = 100)[group])
  first <- penalised_newton(likelihood, start, penalty)
  target <- (first$information + diag(penalty)) %*% first$beta
  penalised <- group != "baseline"
  for (iteration in 1:30) {
    covariance <- solve(first$information + diag(penalty))
    beta <- drop(covariance %*% target)
    for (terms in split(which(penalised), group[penalised])) {
      effective <- sum(1 - penalty[terms] * diag(covariance)[terms])
      penalty[terms] <- min(1e4, max(0.1, effective / sum(beta[terms]^2)))
    }
  }
  penalised_newton(likelihood, first$beta, penalty)$beta
}

# `slope` holds the derivatives of the columns `x` in log time, at the events.
spline_likelihood <- function(x, slope, event) {
  function(beta, derivatives = FALSE) {
    eta <- drop(x %*% beta)
    rise <- drop(slope %*% beta)
    if (!derivatives) {
      return(list(value = if (any(rise <= 0)) -Inf else sum(eta[event] + log(rise)) - sum(exp(eta))))
    }
    list(
      gradient = drop(crossprod(x, event - exp(eta))) + colSums(slope / rise),
      information = crossprod(x * exp(eta / 2)) + crossprod(slope / rise)
    )
  }
}

prototype <- function(cohort, train, test) {
  training <- seq_len(nrow(train))
  parts <- tuned_columns(cohort, train, test)
  fixed <- do.call(cbind, parts)
  log_time <- log(c(train$time, rep(cohort$horizon, nrow(test))))
  hazards <- lapply(setdiff(train$cause, 0), function(cause) {
    event <- train$cause == cause
    log_event_time <- log_time[training][event]
    knots <- unique(quantile(log_event_time, 0:3 / 3))
    x <- cbind(1, restricted_cubic(log_time, knots), fixed, parts$linear * (log_time - mean(log_event_time)))
    slope <- cbind(0, restricted_cubic(log_time, knots, slope = TRUE), 0 * fixed, parts$linear)[which(event), ]
    sizes <- c(length(knots), vapply(parts, ncol, 0), ncol(parts$linear))
    group <- rep(c("baseline", names(parts), "varying"), sizes)
    start <- c(log(sum(event) / sum(train$time)), 1, numeric(ncol(x) - 2))
    exp(x[-training, ] %*% tuned_fit(spline_likelihood(x[training, ], slope, event), start, group))
  })
  1 - exp(-Reduce(`+`, hazards))
}
# nolint end

# Design columns for the peers: logs of skewed numbers, and imputed gaps.

columns_of <- function(table) {
  model.matrix(~ ., model.frame(~ ., table, na.action = na.pass))[, -1, drop = FALSE]
}

# Training rows first, then test rows, with skewed numbers on the log scale.
unskewed <- function(cohort, train, test) {
  both <- rbind(train, test)[cohort$covariates]
  for (name in cohort$numbers) {
    x <- na.omit(train[[name]])
    skewness <- mean((x - mean(x))^3) / mean((x - mean(x))^2)^1.5
    if (min(x) >= 0 && skewness > 1) {
      shift <- if (min(x) > 0) 0 else min(x[x > 0])
      both[[name]] <- log(pmax(both[[name]], min(x)) + shift)
    }
  }
  both
}

# Each gap gets its mean given the row's other columns, under a Normal model that EM fits to the training rows.
imputed <- function(x, training) {
  spread <- pmax(apply(x[training, , drop = FALSE], 2, sd, na.rm = TRUE), 1e-8)
  centre <- colMeans(x[training, , drop = FALSE], na.rm = TRUE)
  z <- scale(x, centre, spread)
  gaps <- is.na(z)
  incomplete <- rowSums(gaps) > 0
  patterns <- split(which(incomplete), apply(gaps, 1, paste, collapse = "")[incomplete])
  means <- numeric(ncol(z))
  covariance <- diag(ncol(z))
  for (iteration in 1:10) {
    unexplained <- 0 * covariance
    for (rows in patterns) {
      gap <- gaps[rows[1], ]
      slopes <- solve(covariance[!gap, !gap] + diag(0.01, sum(!gap)), covariance[!gap, gap, drop = FALSE])
      known <- sweep(z[rows, !gap, drop = FALSE], 2, means[!gap])
      z[rows, gap] <- sweep(known %*% slopes, 2, means[gap], "+")
      remaining <- covariance[gap, gap] - covariance[gap, !gap, drop = FALSE] %*% slopes
      unexplained[gap, gap] <- unexplained[gap, gap] + sum(rows %in% training) * remaining
    }
    means <- colMeans(z[training, , drop = FALSE])
    covariance <- (crossprod(sweep(z[training, , drop = FALSE], 2, means)) + unexplained) / length(training)
  }
  sweep(sweep(z, 2, spread, "*"), 2, centre, "+")
}

# The restricted cubic spline of Royston and Parmar, or its derivative.
restricted_cubic <- function(x, knots, slope = FALSE) {
  cube <- function(knot) if (slope) 3 * pmax(x - knot, 0)^2 else pmax(x - knot, 0)^3
  low <- min(knots)
  high <- max(knots)
  inner <- lapply(knots[-c(1, length(knots))], function(knot) {
    share <- (high - knot) / (high - low)
    cube(knot) - share * cube(low) - (1 - share) * cube(high)
  })
  straight <- if (slope) rep(1, length(x)) else x
  do.call(cbind, c(list(straight), inner))
}

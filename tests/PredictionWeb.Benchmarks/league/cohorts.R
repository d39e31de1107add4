# Real cohorts of R's survival package, each with its baseline covariates, gaps included, and a horizon in years.

days_per_year <- 365.25
most_patients <- 4000
folds <- 5

# Cause 0 is censoring. The folds are balanced by cause and time.
league_cohort <- function(table, time, cause, horizon, numbers, categories) {
  data <- data.frame(lapply(table[numbers], as.numeric), lapply(table[categories], factor))
  names(data) <- gsub(".", "_", names(data), fixed = TRUE)
  covariates <- names(data)
  data <- cbind(data, time, cause = as.integer(cause))[!is.na(time + cause), ]
  data$time[data$time == 0] <- min(data$time[data$time > 0]) / 2

  set.seed(as.integer(Sys.getenv("LEAGUE_SEED", "1")))
  data <- data[sort(sample(nrow(data), min(most_patients, nrow(data)))), ]
  dealt <- c(replicate(ceiling(nrow(data) / folds), sample(folds)))
  list(
    data = data,
    fold = dealt[order(order(data$cause, data$time))],
    horizon = horizon,
    covariates = covariates,
    numbers = covariates[seq_along(numbers)]
  )
}

cohorts <- list(
  rotterdam = function() {
    league_cohort(
      rotterdam, rotterdam$dtime / days_per_year, rotterdam$death, horizon = 5,
      numbers = c("age", "nodes", "pgr", "er"),
      categories = c("meno", "size", "grade", "hormon", "chemo")
    )
  },
  gbsg = function() {
    league_cohort(
      gbsg, gbsg$rfstime / days_per_year, gbsg$status, horizon = 5,
      numbers = c("age", "size", "nodes", "pgr", "er"),
      categories = c("meno", "grade", "hormon")
    )
  },
  pbc = function() {
    death_first <- c(0, 2, 1)[pbc$status + 1]
    league_cohort(
      pbc, pbc$time / days_per_year, death_first, horizon = 5,
      numbers = c("age", "bili", "albumin", "protime", "copper", "ast", "platelet"),
      categories = c("sex", "edema", "stage")
    )
  },
  lung = function() {
    league_cohort(
      lung, lung$time / days_per_year, lung$status - 1, horizon = 1,
      numbers = c("age", "ph.karno", "pat.karno", "meal.cal", "wt.loss"),
      categories = c("sex", "ph.ecog")
    )
  },
  mgus = function() {
    progressed <- mgus2$pstat == 1
    months <- ifelse(progressed, mgus2$ptime, mgus2$futime)
    league_cohort(
      mgus2, months / 12, ifelse(progressed, 1, 2 * mgus2$death), horizon = 5,
      numbers = c("age", "hgb", "creat", "mspike"),
      categories = "sex"
    )
  },
  flchain = function() {
    league_cohort(
      flchain, flchain$futime / days_per_year, flchain$death, horizon = 10,
      numbers = c("age", "kappa", "lambda", "creatinine"),
      categories = c("sex", "mgus")
    )
  },
  wilms = function() {
    league_cohort(
      transform(nwtco, age = age / 12), nwtco$edrel / days_per_year, nwtco$rel, horizon = 5,
      numbers = "age",
      categories = c("histol", "instit", "stage", "study")
    )
  }
)

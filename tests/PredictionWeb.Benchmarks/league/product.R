# The product's four models, fitted and asked through its command line.

product_covariate <- function(name, cohort, train) {
  if (name %in% cohort$numbers) {
    return(list(name = name, type = "number"))
  }
  list(name = name, type = "category", levels = I(levels(droplevels(train[[name]]))))
}

product_recipe <- function(cohort, train, tuned) {
  causes <- sort(setdiff(train$cause, 0))
  model <- function(name, method, ..., covariates = cohort$covariates) {
    list(name = name, method = method, covariates = I(covariates), ...)
  }
  recipe <- list(
    outcome = list(
      time = list(columns = I("time"), unit = "years"),
      censored = list(cause = I("0")),
      causes = lapply(causes, function(k) list(name = paste0("c", k), when = list(cause = I(as.character(k)))))
    ),
    covariates = lapply(cohort$covariates, product_covariate, cohort, train),
    models = list(
      model("spline", "roystonParmar", byCause = length(causes) > 1),
      model("timeLost", "dynamicRmtl", cause = "c1", link = "log"),
      model("landmark", "landmark", window = cohort$horizon),
      model("surface", "twoTimeScales", age = "age", covariates = setdiff(cohort$covariates, "age"))
    )
  )
  if (tuned) c(list(tuning = "automatic", incompleteRows = "impute"), recipe) else recipe
}

# Whether the command succeeded. A refusal is shown.
run_product <- function(...) {
  log <- tempfile()
  command <- paste(Sys.getenv("PREDICTIONWEB"), paste(shQuote(c(...)), collapse = " "), "> /dev/null 2>", log)
  succeeded <- system(command) == 0
  if (!succeeded) message(tail(readLines(log), 1))
  succeeded
}

# A column of risks for each model that gives survival; NA where it gave no answer.
product <- function(tuned) {
  function(cohort, train, test) {
    folder <- tempfile()
    dir.create(folder)
    path <- function(name) file.path(folder, name)
    write.csv(train, path("train.csv"), row.names = FALSE, na = "")
    write.csv(test, path("test.csv"), row.names = FALSE, na = "")
    jsonlite::write_json(product_recipe(cohort, train, tuned), path("recipe.json"), auto_unbox = TRUE)

    fitted <- run_product("fit", "--data", path("train.csv"), "--recipe", path("recipe.json"), "--out", path("fit.json"))
    answered <- fitted && run_product(
      "predict", "--calculator", path("fit.json"), "--patients", path("test.csv"), "--out", path("out.csv"),
      "--times", 0, cohort$horizon
    )
    result <- if (answered) read.csv(path("out.csv"), check.names = FALSE)
    risk <- function(curve, time) {
      survival <- result[[paste0(curve, ".", time, "y")]]
      if (is.null(survival)) rep(NA, nrow(test)) else 1 - survival
    }
    cbind(
      spline = risk("spline.survival", cohort$horizon),
      surface = risk("surface.survival", cohort$horizon),
      landmark = risk("landmark.dynamicSurvival", 0)
    )
  }
}

# Five-fold cross-validation of the product's default models beside R's, on real cohorts of the survival package.
# Usage: PREDICTIONWEB='dotnet PredictionWeb.dll' Rscript league.R [ENTRANT ...] [COHORT ...]
# The entrants are tuned and plain (the product), cox, expert, forest and prototype. Prints a Markdown table.
# A patient who gets no answer is scored with the cohort's overall risk.
# The linter cannot see what the other files of this folder define.
# nolint start: object_usage_linter.
suppressPackageStartupMessages(library(survival))
folder <- dirname(sub("--file=", "", grep("--file=", commandArgs(), value = TRUE)))
for (part in c("cohorts", "scores", "columns", "peers", "prototype", "product")) {
  source(file.path(folder, paste0(part, ".R")))
}

entrants <- c(list(tuned = product(TRUE), plain = product(FALSE)), peers, prototype = prototype)
asked <- commandArgs(TRUE)
stopifnot(asked %in% c(names(entrants), names(cohorts)))

chosen <- function(names) if (any(names %in% asked)) intersect(names, asked) else names

score_entrant <- function(name, cohort, entrant) {
  risks <- held_out(cohort, entrants[[entrant]])
  rows <- lapply(seq_len(ncol(risks)), function(model) {
    unanswered <- is.na(risks[, model])
    risk <- replace(risks[, model], unanswered, observed_risk(cohort$data, cohort$horizon))
    data.frame(
      cohort = name,
      entrant = paste(c(entrant, colnames(risks)[model]), collapse = " "),
      brier = scaled_brier(cohort$data, cohort$horizon, risk),
      tail = tail_error(cohort, risk),
      unanswered = sum(unanswered)
    )
  })
  do.call(rbind, rows)
}

score_cohort <- function(name) {
  cohort <- cohorts[[name]]()
  do.call(rbind, lapply(chosen(names(entrants)), function(entrant) score_entrant(name, cohort, entrant)))
}

print_row <- function(cells) cat("|", paste(cells, collapse = " | "), "|\n")

scores <- do.call(rbind, lapply(chosen(names(cohorts)), score_cohort))
header <- c("Scaled Brier score", unique(scores$cohort), "Mean", "Mean tail error", "Unanswered")
print_row(header)
print_row(rep("---", length(header)))
for (entrant in unique(scores$entrant)) {
  rows <- scores[scores$entrant == entrant, ]
  print_row(c(entrant, sprintf("%.1f", c(rows$brier, mean(rows$brier), mean(rows$tail))), sum(rows$unanswered)))
}
# nolint end

namespace PredictionWeb.Tests.Commands;

/// <summary>400 patients, and a recipe that uses every method and most keys.</summary>
internal static class SmallStudy
{
    public const string Recipe = """
        {
          "title": "Invasive tumours",
          "outcome": {
            "time": { "columns": ["DAYS"], "unit": "days", "missing": ["9999"] },
            "causes": [{ "name": "death", "when": { "outcome": ["DIED AFTER RECURRENCE", "DIED WITHOUT RECURRENCE"] } }],
            "censored": { "outcome": ["ALIVE"] }
          },
          "exclude": { "year": ["1993"] },
          "covariates": [
            { "name": "age", "type": "number", "unit": "years", "min": 18.5, "max": 110 },
            { "name": "size", "column": "SIZE", "type": "category", "levels": ["I", "II"], "recode": { "I": ["<=20"], "II": ["20-50", ">50"] } },
            { "name": "nodes", "type": "number", "transform": "log1p", "spline": 2, "missing": ["99"] },
            { "name": "year", "type": "number", "cuts": [1987.5] }
          ],
          "models": [
            { "name": "timeLost", "method": "dynamicRmtl", "covariates": ["age", "size"], "horizons": [2.5, 5, 7.5], "degree": 1, "link": "log", "censoringStrata": ["size"] },
            { "name": "dynamic", "method": "landmark", "covariates": ["size", "year"], "window": 4.5, "landmarks": [0, 1.5, 3], "selection": "backward" },
            { "name": "survival", "method": "roystonParmar", "covariates": ["nodes", "size"], "df": 2, "scale": "odds", "timeVarying": [{ "covariate": "size", "df": 1 }] },
            {
              "name": "incidence", "method": "twoTimeScales", "covariates": ["size"], "log10Rho": [2, 2], "bootstrap": 0,
              "ageAxis": { "from": 20, "to": 95, "step": 5, "segments": 2 }, "timeAxis": { "from": 0, "to": 10, "step": 2.5, "segments": 2 }
            }
          ],
          "example": { "age": "62.5", "size": "II", "nodes": "2", "year": "1990" }
        }
        """;

    public const string Request =
        """{"patient": {"age": "62.5", "SIZE": "ii", "nodes": 2, "year": null}, "times": [2.5, 5], "surfaces": true}""";

    public const string Patients = "ID;AGE;SIZE;nodes;year\nA;62,5;<=20;2;1990\nB;48;ii;NA;1985\nC;6o;i;0;1985\n";

    public static string Data { get; } = Repository.Cohort("awkward/plain.csv");
}

using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.DynamicRmtl;
using static PredictionWeb.Inference.Published.PrintedTable;

namespace PredictionWeb.Inference.Published;

/// <summary>Table 4 of Yu et al. The example is patient A of their Table 5.</summary>
internal static class ElderlyBreast
{
    private const string LaterPatients = "1,561 SEER patients diagnosed from 2013 to 2015";

    public static Calculator Create(string name)
    {
        var covariates = Covariates();
        var coefficients = Place(
            DynamicRmtlModel.Terms(covariates.Terms(), 2),
            ("(intercept)", -0.237, 0.077),
            ("(intercept):l", 0.140, 0.026),
            ("age=>=75", -0.104, 0.035),
            ("age=>=75:l", 0.047, 0.012),
            ("t_stage=T2:l^2", 0.006, 0.001),
            ("n_stage=N2:l^2", 0.006, 0.001),
            ("n_stage=N3", -0.404, 0.082),
            ("n_stage=N3:l", 0.177, 0.026),
            ("grade=II:l^2", 0.002, 0.001),
            ("grade=III-IV", -0.233, 0.044),
            ("grade=III-IV:l", 0.093, 0.015),
            ("er=positive", 0.291, 0.061),
            ("er=positive:l", -0.141, 0.024),
            ("er=positive:l^2", 0.005, 0.001),
            ("pr=positive:l", -0.027, 0.010),
            ("surgery=breast-conserving:l^2", -0.003, 0.001),
            ("chemotherapy=yes", 0.160, 0.044),
            ("chemotherapy=yes:l", -0.092, 0.017),
            ("chemotherapy=yes:l^2", 0.004, 0.001)
        );
        return new()
        {
            FormatVersion = CalculatorFile.FirstFormatVersion,
            Name = name,
            Title = "Early breast cancer in older patients",
            About = Description(),
            Covariates = covariates,
            Models =
            [
                new DynamicRmtlModel
                {
                    Name = "timeLost",
                    Covariates = covariates.Names(),
                    Range = new(2.5, 10.5),
                    Outcome = new(
                        [new("cancer", "death from breast cancer"), new("other", "death from other causes")],
                        "alive"
                    ),
                    Cause = "cancer",
                    Link = RmtlLink.Identity,
                    Degree = 2,
                    Coefficients = coefficients,
                },
            ],
            Cohort = new(3892, 3892, new() { ["cancer"] = 769, ["other"] = 998 }) { MedianFollowUp = 8 },
            Reported =
            [
                new(ValidationKind.External, LaterPatients, "C-index, mean over the horizons", 0.78),
                new(ValidationKind.External, LaterPatients, "Prediction error in years, mean over the horizons", 0.47),
            ],
            Example = Example(),
        };
    }

    private static Covariate[] Covariates() =>
        [
            Number("age", "Age at diagnosis", "years", 18, 120) with
            {
                Cuts = [75],
                Observed = new(55, 120),
                Help = "The model distinguishes only two groups: under 75, and 75 or over.",
            },
            Category("t_stage", "T stage", "T1", "T2"),
            Category("n_stage", "N stage", "N1", "N2", "N3"),
            Category("grade", "Grade", "I", "II", "III-IV"),
            Category("er", "Oestrogen receptor", "negative", "positive"),
            Category("pr", "Progesterone receptor", "negative", "positive"),
            Treatment("surgery", "Surgery", "mastectomy", "breast-conserving"),
            Treatment("chemotherapy", "Chemotherapy", "no", "yes"),
        ];

    private static About Description() =>
        new()
        {
            Description = "The expected time lost to breast cancer, from 2.5 to 10.5 years after diagnosis.",
            Population = "Patients aged 55 or over who had surgery for node-positive T1 or T2 breast cancer.",
            Cohort = "3,892 patients in the United States' SEER registries, diagnosed from 2000 to 2012",
            Citation =
                "Yu Z, Li Z, Zhang C, Hou Y, Zhou D, Chen Z. Time-varying effect in the competing risks "
                + "based on restricted mean time lost. Table 4.",
            Caution =
                "The paper prints rounded coefficients and no covariance, so these results have no "
                + "intervals. It gives time lost, not a chance of survival.",
            Limits =
            [
                "Age counts only as under 75 or 75 and over. The study had nobody under 55.",
                "For patients at low risk the formula falls below zero, and 0 is shown with a notice.",
                "Coefficients of l² are printed to three decimals, so rounding alone can move each by 0.05 "
                    + "years at year 10.",
                "Treatments were not assigned at random, and their effects are associations.",
            ],
        };

    private static Dictionary<string, string> Example() =>
        new()
        {
            ["age"] = "80",
            ["t_stage"] = "T2",
            ["n_stage"] = "N3",
            ["grade"] = "III-IV",
            ["er"] = "negative",
            ["pr"] = "negative",
            ["surgery"] = "mastectomy",
            ["chemotherapy"] = "no",
        };
}

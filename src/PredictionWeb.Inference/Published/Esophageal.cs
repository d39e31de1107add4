using PredictionWeb.Inference.Calculators;
using PredictionWeb.Inference.Landmark;
using static PredictionWeb.Inference.Published.PrintedTable;

namespace PredictionWeb.Inference.Published;

/// <summary>Table 2 of Du et al.</summary>
internal static class Esophageal
{
    private const string Training = "The 4,541 SEER patients that the model was fitted to";

    private const string HeldOut = "882 SEER patients held out at random";
    private const string Hospital = "99 patients of Zhujiang Hospital, Guangzhou, 2004 to 2010";

    /// <summary>Figure 1 and Table 1. The paper does not count the deaths.</summary>
    private static readonly CohortSummary Development = new(19_362, 4541, [])
    {
        Excluded =
        [
            new("not eligible, or with a missing value", "", 13_939, []),
            new("held out for validation", "", 882, []),
        ],
        Characteristics =
        [
            new(
                "age",
                new()
                {
                    ["<50"] = 416,
                    ["50 to 59"] = 1105,
                    ["60 to 69"] = 1572,
                    ["70 to 79"] = 1008,
                    [">=80"] = 440,
                }
            ),
            new("sex", new() { ["female"] = 3718, ["male"] = 823 }),
            new("marriage", new() { ["married"] = 2807, ["unmarried"] = 1734 }),
            new(
                "race",
                new()
                {
                    ["White"] = 3913,
                    ["Black"] = 423,
                    ["Asian or Pacific Islander"] = 205,
                }
            ),
            new("histology", new() { ["adenocarcinoma"] = 3132, ["squamous"] = 1409 }),
            new(
                "site",
                new()
                {
                    ["lower"] = 3375,
                    ["upper"] = 289,
                    ["middle"] = 703,
                    ["overlapping"] = 174,
                }
            ),
            new(
                "grade",
                new()
                {
                    ["I"] = 261,
                    ["II"] = 1926,
                    ["III-IV"] = 2354,
                }
            ),
            new(
                "t_stage",
                new()
                {
                    ["T1"] = 1366,
                    ["T2"] = 607,
                    ["T3"] = 1970,
                    ["T4"] = 598,
                }
            ),
            new("n_stage", new() { ["N0"] = 1953, ["N1"] = 2588 }),
            new("m_stage", new() { ["M0"] = 3302, ["M1"] = 1239 }),
            new("surgery", new() { ["yes"] = 1795, ["no"] = 2746 }),
            new("chemotherapy", new() { ["yes"] = 3520, ["no"] = 1021 }),
            new("radiotherapy", new() { ["yes"] = 3185, ["no"] = 1356 }),
        ],
    };

    /// <summary>Each term's coefficient, then those of its products with s/5 and (s/5)².</summary>
    private static readonly (string Term, double[] Powers)[] Rows =
    [
        ("age", [0.075, -0.111, 0.450]),
        ("sex=male", [0.175, 0.664]),
        ("marriage=unmarried", [0.145]),
        ("race=Black", [0.172]),
        ("race=Asian or Pacific Islander", [-0.195]),
        ("histology=squamous", [-0.020, -0.815, 0.892]),
        ("site=upper", [-0.076, 0.238]),
        ("site=middle", [0.018, 0.563]),
        ("site=overlapping", [0.296, -0.087]),
        ("grade=II", [0.187]),
        ("grade=III-IV", [0.353]),
        ("t_stage=T2", [-0.057, 0.598]),
        ("t_stage=T3", [0.199, 0.282]),
        ("t_stage=T4", [0.300, 0.417]),
        ("n_stage=N1", [0.238]),
        ("m_stage=M1", [0.391]),
        ("surgery=no", [0.863, -0.738]),
        ("chemotherapy=no", [0.216, -1.379, 1.135]),
        ("radiotherapy=no", [-0.019]),
        ("s", [2.648]),
        ("s^2", [-4.016]),
    ];

    public static Calculator Create(string name)
    {
        var covariates = Covariates();
        var printed = Rows.SelectMany(row =>
            row.Powers.Select((value, power) => (row.Term + TimePowers.Suffix("s", power), value, (double?)null))
        );
        return new()
        {
            FormatVersion = CalculatorFile.FirstFormatVersion,
            Name = name,
            Title = "Esophageal cancer",
            About = Description(),
            Covariates = covariates,
            Models =
            [
                new LandmarkModel
                {
                    Name = "dynamic",
                    Covariates = covariates.Names(),
                    Outcome = new([new("death", "death")], "alive"),
                    Range = new(0, 5),
                    Window = 5,
                    Span = 5,
                    Degree = 2,
                    Coefficients = Place(LandmarkModel.Terms(covariates.Terms(), 2), [.. printed]),
                    Reference = new double[covariates.Terms().Length],
                    ReferencePatient =
                        "a married White woman of 60 with a grade I, T1 N0 M0 adenocarcinoma of the lower esophagus, "
                        + "treated by surgery, chemotherapy and radiotherapy",
                },
            ],
            Cohort = Development,
            Reported =
            [
                new(ValidationKind.Apparent, Training, "Heuristic shrinkage factor", 0.995),
                Auc(ValidationKind.Apparent, Training, year: 1, 0.784, 0.776, 0.791),
                Auc(ValidationKind.Apparent, Training, year: 2, 0.767, 0.761, 0.773),
                Auc(ValidationKind.Apparent, Training, year: 3, 0.757, 0.752, 0.762),
                Auc(ValidationKind.Internal, HeldOut, year: 1, 0.763, 0.745, 0.780),
                Auc(ValidationKind.Internal, HeldOut, year: 2, 0.746, 0.732, 0.760),
                Auc(ValidationKind.Internal, HeldOut, year: 3, 0.733, 0.720, 0.745),
                Auc(ValidationKind.External, Hospital, year: 1, 0.865, 0.811, 0.919),
                Auc(ValidationKind.External, Hospital, year: 2, 0.871, 0.827, 0.914),
                Auc(ValidationKind.External, Hospital, year: 3, 0.864, 0.825, 0.902),
            ],
            Example = Example(),
        };
    }

    private static ReportedFigure Auc(
        ValidationKind kind,
        string cohort,
        int year,
        double estimate,
        double lower,
        double upper
    ) => new(kind, cohort, $"AUC at {Prose.Years(year)}", estimate, lower, upper);

    private static Covariate[] Covariates() =>
        [
            Number("age", "Age at diagnosis", "years", 18, 110) with
            {
                Centre = 60,
                Factor = 0.1,
            },
            Category("sex", "Sex", "female", "male"),
            Category("marriage", "Marital status", "married", "unmarried"),
            Category("race", "Race", "White", "Black", "Asian or Pacific Islander"),
            Category("histology", "Histology", "adenocarcinoma", "squamous"),
            Category("site", "Site in the esophagus", "lower", "upper", "middle", "overlapping"),
            Category("grade", "Grade", "I", "II", "III-IV"),
            Category("t_stage", "T stage", "T1", "T2", "T3", "T4"),
            Category("n_stage", "N stage", "N0", "N1"),
            Category("m_stage", "M stage", "M0", "M1"),
            Treatment("surgery", "Surgery", "yes", "no"),
            Treatment("chemotherapy", "Chemotherapy", "yes", "no"),
            Treatment("radiotherapy", "Radiotherapy", "yes", "no"),
        ];

    private static About Description() =>
        new()
        {
            Description =
                "How a patient's hazard of death compares with a reference patient's, for each year already survived.",
            Population =
                "Patients with adenocarcinoma or squamous cell carcinoma of the esophagus as their first "
                + "cancer, confirmed by histology, "
                + "who have lived at least 3 months since diagnosis.",
            Cohort = "4,541 patients in the United States' SEER registries, diagnosed from 2007 to 2011",
            Citation =
                "Du K, Li L, Wang Q, Zou J, Yu Z, Li J, Zheng Y. Development and application of a dynamic "
                + "prediction model for esophageal cancer. "
                + "Ann Transl Med 2021;9(20):1546. doi:10.21037/atm-21-4964. Table 2.",
            Caution = "The paper prints no covariance, so the uncertainty of its hazard ratios cannot be shown.",
            Limits =
            [
                "The paper prints no baseline hazard, so any chance of survival must come from a "
                    + "recalibration on a local cohort.",
                "The paper groups age by decade. Here it counts per 10 years from 60.",
                "Stages follow the sixth edition of the AJCC's system. For chemotherapy and radiotherapy, "
                    + "\"no\" includes unknown.",
                "Treatments were not assigned at random, and their effects are associations.",
                "The paper's Table 1 counts 82% of the cohort as female, although this cancer mostly affects men. "
                    + "If its labels are swapped, the effect of sex may be too.",
            ],
        };

    private static Dictionary<string, string> Example() =>
        new()
        {
            ["age"] = "66",
            ["sex"] = "male",
            ["marriage"] = "married",
            ["race"] = "White",
            ["histology"] = "adenocarcinoma",
            ["site"] = "lower",
            ["grade"] = "II",
            ["t_stage"] = "T3",
            ["n_stage"] = "N1",
            ["m_stage"] = "M0",
            ["surgery"] = "yes",
            ["chemotherapy"] = "yes",
            ["radiotherapy"] = "yes",
        };
}

using PredictionWeb.Inference.Calculators;
using static PredictionWeb.Inference.Published.PrintedTable;

namespace PredictionWeb.Inference.Published;

/// <summary>Table S1 of Pongnikorn et al.</summary>
internal static class ThaiBreast
{
    private static readonly (string Term, double Overall, double DiseaseFree)[] Rows =
    [
        ("age", 0.0001, 0.0018),
        ("menopause=post", 0.1681, 0.1510),
        ("surgery=breast-conserving", -0.2428, -0.1956),
        ("stage=II", 0.0398, 0.2018),
        ("stage=III", 0.5962, 0.6774),
        ("histology=ductal", 0.4004, 0.3416),
        ("grade=II", 0.1737, 0.3422),
        ("grade=III", 0.3126, 0.4226),
        ("size", 0.0021, 0.0016),
        ("lvi=yes", 0.2071, 0.2435),
        ("nodes=1 to <4", 0.4655, 0.5409),
        ("nodes=>=4", 0.8066, 0.7573),
        ("er=positive", -0.1122, -0.1073),
        ("pr=positive", -0.1037, -0.0358),
        ("her2=positive", 0.0714, 0.0973),
        ("chemotherapy=yes", -0.4421, -0.5737),
        ("hormone_therapy=yes", -0.5539, -0.4825),
        ("radiotherapy=yes", -0.0246, 0.0050),
    ];

    public static Calculator Create(string name)
    {
        var covariates = Covariates();
        return new()
        {
            FormatVersion = CalculatorFile.FirstFormatVersion,
            Name = name,
            Title = "Breast cancer in Thailand",
            About = Description(),
            Covariates = covariates,
            Models = [OverallSurvival(covariates), DiseaseFreeSurvival(covariates)],
            Example = Example(),
        };
    }

    private static BaselinePointsModel OverallSurvival(Covariate[] covariates) =>
        new()
        {
            Name = "overall",
            Covariates = covariates.Names(),
            Outcome = new([new("death", "death")], "alive"),
            Range = new(5, 10),
            Times = [5, 10],
            BaselineSurvival = [0.893, 0.818],
            Coefficients = Place(covariates.Terms(), [.. Rows.Select(row => (row.Term, row.Overall, (double?)null))]),
        };

    private static BaselinePointsModel DiseaseFreeSurvival(Covariate[] covariates) =>
        OverallSurvival(covariates) with
        {
            Name = "diseaseFree",
            Outcome = new([new("recurrenceOrDeath", "recurrence or death")], "alive and free of disease"),
            AtMost = "overall",
            BaselineSurvival = [0.889, 0.838],
            Coefficients = Place(
                covariates.Terms(),
                [.. Rows.Select(row => (row.Term, row.DiseaseFree, (double?)null))]
            ),
        };

    private static Covariate[] Covariates() =>
        [
            Number("age", "Age at surgery", "years", 18, 110) with
            {
                Centre = 50,
            },
            Category("menopause", "Menopause", "pre", "post"),
            Treatment("surgery", "Surgery", "mastectomy", "breast-conserving"),
            Category("stage", "Pathological stage", "I", "II", "III"),
            Category("histology", "Histology", "other", "ductal"),
            Category("grade", "Grade", "I", "II", "III"),
            Number("size", "Tumour size", "mm", 0, 300) with
            {
                Centre = 30,
            },
            Category("lvi", "Lymphovascular invasion", "no", "yes"),
            Number("nodes", "Positive lymph nodes", null, 0, 100) with
            {
                Cuts = [1, 4],
                Help = "Counted as none, 1 to 3, or 4 and more.",
            },
            Category("er", "Oestrogen receptor", "negative", "positive"),
            Category("pr", "Progesterone receptor", "negative", "positive"),
            Category("her2", "HER2", "negative", "positive"),
            Treatment("chemotherapy", "Chemotherapy", "no", "yes") with
            {
                Factor = 0.839,
            },
            Treatment("hormone_therapy", "Hormone therapy", "no", "yes") with
            {
                Factor = 0.539,
            },
            Treatment("radiotherapy", "Radiotherapy", "no", "yes") with
            {
                Factor = 0.579,
            },
        ];

    private static About Description() =>
        new()
        {
            Description = "Overall and disease-free survival at 5 and 10 years.",
            Population = "Women in Thailand who had surgery for stage I to III breast cancer.",
            Cohort = "Women of a hospital-based national cancer registry in Thailand, operated on in 2010 and 2011",
            Citation =
                "Pongnikorn D, Phinyo P, Patumanond J, Daoprasert K, Phothong P, Siribumrungwong B. "
                + "Individualized Prediction of Breast Cancer "
                + "Survival Using Flexible Parametric Survival Modeling: Analysis of a Hospital-Based National "
                + "Clinical Cancer Registry. "
                + "Cancers 2021;13(7):1567. Table S1.",
            Patients = "women",
            Origin = "surgery",
            Caution =
                "The paper gives survival at 5 and 10 years only, without intervals. There is no curve "
                + "between those points.",
            Limits =
            [
                "Chemotherapy, hormone therapy and radiotherapy score 0.839, 0.539 and 0.579, not 1, as the "
                    + "paper's table prescribes.",
                "The two outcomes are separate models. Disease-free survival can be higher than overall "
                    + "survival; a notice says so when it does.",
                "The table does not give the range of ages and tumour sizes in the cohort, so an unusual "
                    + "patient gets no notice.",
                "This calculator is built from the paper's supplement, which reports no measure of accuracy. "
                    + "See the paper itself, or validate it on your own patients.",
            ],
        };

    private static Dictionary<string, string> Example() =>
        new()
        {
            ["age"] = "58",
            ["menopause"] = "post",
            ["surgery"] = "mastectomy",
            ["stage"] = "III",
            ["histology"] = "ductal",
            ["grade"] = "II",
            ["size"] = "42",
            ["lvi"] = "yes",
            ["nodes"] = "5",
            ["er"] = "positive",
            ["pr"] = "negative",
            ["her2"] = "positive",
            ["chemotherapy"] = "yes",
            ["hormone_therapy"] = "yes",
            ["radiotherapy"] = "yes",
        };
}

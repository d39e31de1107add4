using PredictionWeb.Fitting.Columns;
using PredictionWeb.Fitting.Recipes;

namespace PredictionWeb.Fitting.Inspection;

/// <summary>
/// Chooses the covariates of a first recipe. They are ranked by what they are, never by how well they predict, since a
/// choice by the outcome would flatter the cross-validation.
/// </summary>
internal sealed class CovariateProposal
{
    public const double MostMissing = 0.4;

    private const int FewestAllowed = 4;
    private const int MostAllowed = 15;
    private const int PatientsPerCovariate = 20;

    private readonly UsedPatients patients;
    private readonly List<string> decisions;
    private readonly SampledColumn? age;
    private readonly ColumnObjections objections;
    private readonly IndependentColumns design = new();
    private readonly List<CovariateRecipe> chosen = [];
    private readonly Dictionary<string, ColumnAdvice> advice = [];

    private CovariateProposal(UsedPatients patients, List<string> decisions)
    {
        this.patients = patients;
        this.decisions = decisions;
        age = AgeProposal.Find(patients.Sample);
        objections = new(patients, age);
    }

    /// <summary>From first to last choice.</summary>
    private enum Kind
    {
        Age,
        Stage,
        StageByValues,
        Sex,
        Prognostic,
        Treatment,
        Other,
    }

    public CovariateRecipe[] Covariates => [.. chosen];

    public IReadOnlyDictionary<string, ColumnAdvice> Advice => advice;

    private int Allowed => Math.Clamp(patients.Count / PatientsPerCovariate, FewestAllowed, MostAllowed);

    public static CovariateProposal Choose(UsedPatients patients, List<string> decisions)
    {
        var proposal = new CovariateProposal(patients, decisions);
        var sample = patients.Sample;
        if (proposal.age is null)
        {
            proposal.AddDerived(AgeProposal.FromDates(sample, patients.Proposal.Outcome.Time, decisions));
        }

        var ranked = sample.Columns.OrderBy(proposal.KindOf).ThenBy(column => column.Profile.Missing);
        foreach (var column in ranked)
        {
            proposal.advice.TryAdd(column.Name, proposal.Consider(column));
        }

        proposal.AddDerived(OnsetProposal.Find(patients, decisions));
        decisions.Add("Keep only covariates that are known when follow-up starts.");
        return proposal;
    }

    /// <summary>Whether the heading names something that is commonly recorded at diagnosis.</summary>
    public static bool IsRecognised(SampledColumn column) =>
        column.Heading.Has(
            CovariateWords.Age,
            CovariateWords.Stage,
            CovariateWords.Grade,
            CovariateWords.Sex,
            CovariateWords.Prognostic,
            CovariateWords.Treatment
        );

    private static string ReasonFor(Kind kind) =>
        kind switch
        {
            Kind.Age => "It is the age at the start of follow-up.",
            Kind.Stage or Kind.StageByValues => "It seems to be a stage or a grade.",
            Kind.Sex or Kind.Prognostic => "It is a usual prognostic factor.",
            Kind.Treatment => "It seems to be a treatment. Keep it only if it is decided when follow-up starts.",
            _ => "Nothing in its heading or values speaks against it. Check that it is known when follow-up starts.",
        };

    private Kind KindOf(SampledColumn column)
    {
        var heading = column.Heading;
        if (column == age)
        {
            return Kind.Age;
        }

        if (heading.Has(CovariateWords.Stage, CovariateWords.Grade))
        {
            return Kind.Stage;
        }

        var stages = column.Profile.Values.Count(value => LevelOrder.MainStage(value.Value) is not null);
        if (2 * stages > column.Profile.Values.Count)
        {
            return Kind.StageByValues;
        }

        if (heading.Has(CovariateWords.Sex))
        {
            return Kind.Sex;
        }

        if (heading.Has(CovariateWords.Treatment))
        {
            return Kind.Treatment;
        }

        // The number of nodes that were examined says more of the surgery than of the disease.
        var namesExamination = heading.Words.Contains("examined") && !heading.Words.Contains("positive");
        var isGraded = column.IsCategory && LevelOrder.AreOrdered(column.Profile.Values);
        var isUsual = heading.Has(CovariateWords.Prognostic) && !namesExamination;
        return isUsual || isGraded ? Kind.Prognostic : Kind.Other;
    }

    /// <summary>Adds a covariate that is worked out from other columns.</summary>
    private void AddDerived(CovariateRecipe? covariate)
    {
        if (covariate is null || chosen.Exists(other => Prose.SameName(other.Name, covariate.Name)))
        {
            return;
        }

        chosen.Add(covariate);
        var column = covariate.From ?? covariate.Onset!.Time.EndColumns()[0];
        var reason = covariate.Onset is null
            ? "It gives the age at the start of follow-up."
            : "It says when the disease returned or grew. Only the model 'updated' reads it.";
        advice[column] = new(column, IsProposed: true, reason, covariate);
        foreach (var flag in covariate.Onset?.When?.Columns() ?? [])
        {
            advice[flag] = new(flag, IsProposed: false, $"It is read together with {Prose.Quote(column)}.");
        }
    }

    private ColumnAdvice Consider(SampledColumn column)
    {
        if (objections.RulingOut(column) is { } impossibility)
        {
            return new(column.Name, IsProposed: false, impossibility);
        }

        var assumptions = new List<string>();
        var covariate = Declared(column, assumptions);
        var objection = objections.Against(column, covariate) ?? AgainstAdding(column, covariate);
        if (objection is not null)
        {
            return new(column.Name, IsProposed: false, objection, covariate);
        }

        chosen.Add(covariate);
        decisions.AddRange(assumptions);
        var update = covariate.Updated is true ? " It changes from visit to visit, and is updated." : "";
        return new(column.Name, IsProposed: true, ReasonFor(KindOf(column)) + update, covariate);
    }

    private CovariateRecipe Declared(SampledColumn column, List<string> assumptions)
    {
        var covariate = CovariateDeclaration.Of(column, patients, assumptions);
        covariate = KnownSources.WithPublishersCodes(covariate, patients.Proposal.Source);
        if (column == age)
        {
            return AgeProposal.InYears(covariate, column, assumptions);
        }

        var isUpdated = patients.HaveFirstVisitAtStart && patients.Varies(column);
        return isUpdated ? covariate with { Updated = true } : covariate;
    }

    private string? AgainstAdding(SampledColumn column, CovariateRecipe covariate)
    {
        if (chosen.Exists(other => Prose.SameName(other.Name, covariate.Name)))
        {
            return "Another covariate has the same name.";
        }

        if (chosen.Count >= Allowed)
        {
            return $"A first model of this cohort is kept to {Allowed} covariates, and others seem more important.";
        }

        var collinear = design.TryAdd(column.Name, DesignColumns(column, covariate));
        return collinear is null ? null : $"It says almost the same as {Prose.Quote(collinear)}, which is proposed.";
    }

    private List<double[]> DesignColumns(SampledColumn column, CovariateRecipe covariate)
    {
        var values = objections.AsDeclared(column, covariate);
        if (covariate.Levels is null)
        {
            return [values];
        }

        double[] Indicator(double level) =>
            Array.ConvertAll(values, value => double.IsNaN(value) ? value : Convert.ToDouble(value == level));

        return [.. Association.Known(values).Distinct().Order().Skip(1).Select(Indicator)];
    }
}

using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Inference.Predictions;

namespace PredictionWeb.Fitting.Recalibration;

/// <summary>One model of the source calculator, and its recalibration on a local study.</summary>
internal sealed record RecalibratedModel(Model Source, Study Study, Recalibrated Fit, ModelReport Report);

/// <summary>Assembles a calculator's next version from its recalibrated models.</summary>
internal sealed class RecalibratedVersion(ColumnMapping mapping, LocalCohort local, List<RecalibratedModel> models)
{
    private const int BaselineSteps = 20;

    private const string GeneralDescription =
        "The original calculator's effects, with the baseline risk of local patients.";

    private const string WithoutIntervals =
        "The covariates' effects come from a paper that prints no covariance, so these results have no intervals. "
        + "The baseline was estimated on a local cohort, and is uncertain too.";

    private Calculator Source => mapping.Calculator;

    private Study MainStudy => models[0].Study;

    /// <summary><paramref name="label"/> names the local cohort. Without one, its size is given.</summary>
    public Calculator Build(string? label)
    {
        var origin = Source.RecalibratedFrom
            ?? new(Source.Name, Source.Version, []) { Label = Source.About.Cohort, Cohort = Source.Cohort };
        var baselines = models.ToDictionary(model => model.Fit.Model.Name, BaselineCurves);
        var keptCovariates = local.Covariates.Select(covariate => covariate.Name).ToList();
        var keptExample = Source.Example.Where(pair => keptCovariates.Exists(name => Prose.SameName(name, pair.Key)));
        var hasIntervals = models.TrueForAll(model => model.Fit.Model.HasCovariance);
        return Source with
        {
            FormatVersion = CalculatorFile.FormatVersion,
            Version = Source.Version + 1,
            About = Source.About with
            {
                Description = GivesSameCurves() ? Source.About.Description : GeneralDescription,
                Cohort = DescribeCohorts(origin.Label, label),
                Caution = hasIntervals ? Source.About.Caution : WithoutIntervals,
            },
            Covariates = [.. Source.Covariates.Where(covariate => keptCovariates.Contains(covariate.Name))],
            Models = [.. models.Select(model => model.Fit.Model with { AtMost = KeptBound(model) })],
            Example = keptExample.ToDictionary(),
            Cohort = LocalCohort.Summarise([.. models.Select(model => (model.Fit.Model, model.Study))]),
            Notices = [.. local.Notices.Distinct()],
            RecalibratedFrom = origin with { Baselines = baselines },
            Recipe = CompletedRecipe().ToJson(),
        };
    }

    private bool GivesSameCurves()
    {
        var before = Source.Models.SelectMany(model => model.Curves());
        var after = models.SelectMany(model => model.Fit.Model.Curves());
        return before.SequenceEqual(after);
    }

    private string DescribeCohorts(string? originalLabel, string? localLabel)
    {
        var patients = string.IsNullOrWhiteSpace(localLabel)
            ? Prose.Count(MainStudy.Cohort.Count, "local patient")
            : localLabel.Trim();
        return originalLabel is null ? $"Recalibrated on {patients}" : $"{originalLabel}; recalibrated on {patients}";
    }

    /// <summary>The name of the model that bounds this one from above, unless that model was left out.</summary>
    private string? KeptBound(RecalibratedModel model)
    {
        var bound = model.Fit.Model.AtMost;
        return models.Exists(other => other.Fit.Model.Name == bound) ? bound : null;
    }

    private Recipe CompletedRecipe() =>
        MainStudy.Recipe with
        {
            Title = Source.Title,
            Tuning = mapping.Stored?.Tuning,
            Covariates = local.Covariates,
            Validation = mapping.Given?.Validation,
            Models = [.. models.Select(CompletedOptions)],
        };

    private ModelOptions CompletedOptions(RecalibratedModel model) =>
        model.Fit.Options with
        {
            Outcome = model.Study == MainStudy ? null : model.Study.Recipe.Outcome,
            AtMost = KeptBound(model),
        };

    /// <summary>
    /// The curves of the patient with the cohort's mean design columns, where an error in the effects matters least.
    /// </summary>
    private static Dictionary<string, Curve> BaselineCurves(RecalibratedModel recalibrated)
    {
        var model = recalibrated.Fit.EffectsTakenAsKnown;
        var patient = Patient.Average([.. recalibrated.Study.Cohort.Variables.Select(WithLocalAverage)]);
        var targets = Target.Of(model);
        var shown = targets.Where(target => target.Quantity == targets[0].Quantity).Select(target => target.Id.Name);
        var times = Times.RoundGrid(model.Range.From, model.Range.To, BaselineSteps);
        return model.Predict(patient, times, []).Where(curve => shown.Contains(curve.Key)).ToDictionary();
    }

    private static Covariate WithLocalAverage(Variable variable)
    {
        var median = Quantiles.Of(variable.Values, 0.5)[0];
        double[] columnMeans = [.. variable.Columns.Select(column => column.Mean)];
        return variable.Covariate with { Average = new(Math.Floor(median), columnMeans) };
    }
}

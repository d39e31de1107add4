using PredictionWeb.Admin.Mapping;
using PredictionWeb.Fitting;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Import;
using PredictionWeb.Jobs;

namespace PredictionWeb.Admin.Validations;

/// <summary>Reads a file for an existing calculator by the same code as the job, so the counts are the job's.</summary>
public sealed class LocalCheck(bool recalibrates, FitContext context)
{
    /// <summary>
    /// Up to this size the baselines are estimated too. That is quick, and small cohorts are the ones it refuses.
    /// </summary>
    private const int MostPatientsToTry = 2000;

    public MappingCheck Of(Table table, Calculator calculator, Recipe recipe)
    {
        var check = new MappingCheck();
        try
        {
            var mapping = new LocalRequest(recipe with { Validation = null }).Mapping(calculator);
            var local = new LocalCohort(table, mapping, Notice.NotRecalibrated);
            check = MappingCheck.Of([.. local.Models.Select(entry => entry.Study).Distinct()], local.Notices);
            if (recalibrates && local.Summary.Used <= MostPatientsToTry)
            {
                var (_, report) = Recalibrator.Recalibrate(table, mapping, label: null, context);
                return check with { Notices = report.Notices };
            }

            return check;
        }
        catch (Exception refusal) when (refusal is RefusalException or UnreadableFileException)
        {
            return check with { Problem = refusal.Message };
        }
    }
}

namespace PredictionWeb.Batch;

/// <summary>Nobody has had an onset, such as a recurrence, when follow-up starts.</summary>
internal static class OnsetAtStart
{
    private const int Yes = 1;

    /// <summary>The prediction without its answers at time 0 from the models that are told of an onset.</summary>
    public static Prediction Removed(Prediction prediction, Calculator calculator, Patient patient)
    {
        bool HasHappened(Covariate covariate, int index) => covariate.Onset && patient.Values[index] == Yes;
        static bool StartsAtZero(Curve curve) => curve.IndexOf(0) >= 0;

        foreach (var onset in calculator.Covariates.Where(HasHappened))
        {
            foreach (var model in calculator.Models.Where(model => model.Inputs().Contains(onset.Name)))
            {
                var answer = prediction.Models.GetValueOrDefault(model.Name);
                if (answer is null || !answer.Curves.Values.Any(StartsAtZero))
                {
                    continue;
                }

                var later = answer.Curves.ToDictionary(curve => curve.Key, curve => AfterZero(curve.Value));
                var message = $"{Prose.Quote(onset.Name)} cannot be 'yes' at year 0, so there is no answer for year 0.";
                prediction = prediction with
                {
                    Models = new Dictionary<string, ModelPrediction>(prediction.Models)
                    {
                        [model.Name] = answer with { Curves = later },
                    },
                    Notices = [.. prediction.Notices, new(Notice.OutsideFollowUp, message, model.Name)],
                };
            }
        }

        return prediction;
    }

    private static Curve AfterZero(Curve curve) => curve.At(curve.Times.Where(time => !Times.Tied(time, 0)));
}

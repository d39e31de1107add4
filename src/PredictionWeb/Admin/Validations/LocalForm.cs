using PredictionWeb.Admin.Mapping;
using PredictionWeb.Jobs;

namespace PredictionWeb.Admin.Validations;

/// <summary>The saved entries of a validation or a recalibration, with a mapping for each outcome.</summary>
public sealed record LocalForm(SavedMapping[] Outcomes, bool[] AreRecorded, LocalRequest Request);

namespace PredictionWeb.Fitting.Estimators;

/// <summary>A log subdistribution hazard ratio. <c>Lower</c> and <c>Upper</c> bound its logarithm too.</summary>
public sealed record SubdistributionRatio(
    double Estimate,
    double Se,
    double Lower,
    double Upper,
    double P,
    double? ProportionalityP = null
);

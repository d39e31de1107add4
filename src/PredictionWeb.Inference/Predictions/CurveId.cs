namespace PredictionWeb.Inference.Predictions;

/// <summary>What a curve measures.</summary>
public enum CurveKind
{
    Survival,
    Hazard,

    /// <summary>Cumulative incidence of one cause.</summary>
    Cif,

    /// <summary>Restricted mean survival time.</summary>
    Rmst,

    /// <summary>Restricted mean time lost to one cause.</summary>
    Rmtl,

    /// <summary>Survival over the model's window, of a patient who has survived to the curve's time.</summary>
    DynamicSurvival,

    /// <summary>Cumulative incidence of one cause over that window.</summary>
    DynamicCif,
    HazardRatio,
}

/// <summary>
/// One of a model's curves: what it measures, and for which cause. Without a cause it concerns any event.
/// </summary>
public readonly record struct CurveId(CurveKind Kind, string? Cause = null)
{
    public static CurveId Survival => new(CurveKind.Survival);

    public static CurveId Hazard => new(CurveKind.Hazard);

    public static CurveId Rmst => new(CurveKind.Rmst);

    public static CurveId DynamicSurvival => new(CurveKind.DynamicSurvival);

    public static CurveId HazardRatio => new(CurveKind.HazardRatio);

    /// <summary>The curve's key in results, calculator files and batch columns, such as <c>cif.cancer</c>.</summary>
    public string Name => Cause is null ? KindName : $"{KindName}.{Cause}";

    private string KindName =>
        Kind switch
        {
            CurveKind.Survival => "survival",
            CurveKind.Hazard => "hazard",
            CurveKind.Cif => "cif",
            CurveKind.Rmst => "rmst",
            CurveKind.Rmtl => "rmtl",
            CurveKind.DynamicSurvival => "dynamicSurvival",
            CurveKind.DynamicCif => "dynamicCif",
            CurveKind.HazardRatio => "hazardRatio",
            _ => throw new InvalidOperationException($"The curve kind {Kind} has no name."),
        };

    public static CurveId HazardOf(string cause) => new(CurveKind.Hazard, cause);

    public static CurveId Cif(string cause) => new(CurveKind.Cif, cause);

    public static CurveId DynamicCif(string cause) => new(CurveKind.DynamicCif, cause);

    public static CurveId Rmtl(string cause) => new(CurveKind.Rmtl, cause);

    public override string ToString() => Name;
}

namespace PredictionWeb.Import;

/// <summary>Which of day and month comes first in a date such as 01/02/2020.</summary>
public enum DateOrder
{
    Dmy,
    Mdy,
}

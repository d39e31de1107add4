using System.Globalization;
using PredictionWeb.Fitting.Inspection;
using PredictionWeb.Fitting.Recipes;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Tests.Inspecting;

/// <summary>Invented patients, to be written out under any headings and in any layout.</summary>
internal static class InventedCohort
{
    public static Patient[] Everybody { get; } = Draw(300);

    public static int Deaths => Everybody.Count(patient => patient.Died);

    public static Patient[] Draw(int count)
    {
        var random = new Random(7);
        return [.. Enumerable.Range(0, count).Select(number => Draw(number, random))];
    }

    public static Table Rows(string header, Func<Patient, object?[]> row) => Rows(header, Everybody.Select(row));

    public static Table SeveralRows(string header, Func<Patient, IEnumerable<object?[]>> rows) =>
        Rows(header, Everybody.SelectMany(rows));

    public static Table Rows(string header, IEnumerable<object?[]> rows)
    {
        static string Text(object? cell) =>
            cell is DateOnly date ? $"{date:O}" : Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "";

        var lines = rows.Select(cells => string.Join(',', cells.Select(Text)));
        return LookAlikes.Read(string.Join('\n', lines.Prepend(header)));
    }

    /// <summary>The proposed recipe, as a user would save it and read it again.</summary>
    public static Recipe Saved(Recipe recipe) => Recipe.Read(recipe.ToJson());

    public static string[] Proposed(this Inspection.Inspection inspection) =>
        [.. inspection.Advice.Where(advice => advice.IsProposed).Select(advice => advice.Column)];

    public static ColumnAdvice AdviceOn(this Inspection.Inspection inspection, string column) =>
        inspection.Advice.Single(advice => advice.Column == column);

    private static Patient Draw(int number, Random random)
    {
        var age = random.Next(35, 85);
        var stage = random.Next(3);
        var meanDays = 4500 * Math.Exp((-0.4 * stage) - (0.02 * (age - 60)));
        var death = 10 + (int)(-meanDays * Math.Log(1 - random.NextDouble()));
        var censoring = random.Next(1500, 4500);
        var days = Math.Min(death, censoring);
        var relapses = random.NextDouble() < (death < censoring ? 0.7 : 0.15);
        var diagnosis = new DateOnly(1998, 1, 1).AddDays(random.Next(2500));
        return new(number, age, stage, days, death < censoring, diagnosis)
        {
            RelapseDays = relapses ? random.Next(1, days) : null,
            Noise = random.Next(90),
        };
    }

    public sealed record Patient(int Number, int Age, int StageIndex, int Days, bool Died, DateOnly Diagnosis)
    {
        public int? RelapseDays { get; init; }

        /// <summary>0 to 89, and unrelated to everything else.</summary>
        public int Noise { get; init; }

        public string Code => $"K{Number * 7919 % 100_003:000000}";

        public string Stage => new('I', StageIndex + 1);

        public string Status => Died ? "dead" : "alive";

        public int DeathFlag => Died ? 1 : 0;

        public int RelapseFlag => RelapseDays is null ? 0 : 1;

        public double Months => Math.Round(Days / 30.4375, 2);

        public DateOnly End => Diagnosis.AddDays(Days);

        public DateOnly? Death => Died ? End : null;

        public DateOnly LastVisit => Died ? Diagnosis.AddDays(Days * 2 / 3) : End;
    }
}

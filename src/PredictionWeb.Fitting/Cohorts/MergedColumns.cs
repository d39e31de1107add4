using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Cohorts;

/// <summary>
/// Makes a patient's rows into one, column by column. A merged column keeps every row and gives all of a patient's rows
/// the same cell, so that whatever reads it keeps or leaves out the patient's rows together.
/// </summary>
internal sealed class MergedColumns(PatientRows patients, ColumnCodes codes)
{
    private const int NoValue = -1;

    private readonly Dictionary<Column, int[]> valueNumbers = [];
    private readonly Dictionary<Column, Column> firstValues = [];

    /// <summary>Each patient's first value.</summary>
    public Column First(Column column)
    {
        if (patients.HaveOneRowEach)
        {
            return column;
        }

        if (!firstValues.TryGetValue(column, out var merged))
        {
            var numbers = ValueNumbers(column);
            merged = FromRows(column, patient => FirstWithValue(patients[patient], column, numbers));
            firstValues[column] = merged;
        }

        return merged;
    }

    /// <summary>Each row's value, or the patient's first where the row has none.</summary>
    public Column Filled(Column column)
    {
        if (patients.HaveOneRowEach)
        {
            return column;
        }

        var numbers = ValueNumbers(column);
        var first = First(column).Codes;
        return WithCodes(column, [.. column.Codes.Select((code, row) => numbers[code] == NoValue ? first[row] : code)]);
    }

    /// <summary>The cell of one chosen row for each patient.</summary>
    public Column FromRows(Column column, Func<int, int> rowOfPatient)
    {
        int[] merged = [.. column.Codes];
        for (var patient = 0; patient < patients.Count; patient++)
        {
            var code = column.Codes[rowOfPatient(patient)];
            foreach (var row in patients[patient])
            {
                merged[row] = code;
            }
        }

        return WithCodes(column, merged);
    }

    /// <summary>Whether some patient has two different values in the column.</summary>
    public bool Varies(Column column)
    {
        if (patients.HaveOneRowEach)
        {
            return false;
        }

        var numbers = ValueNumbers(column);
        var first = First(column).Codes;
        for (var row = 0; row < first.Length; row++)
        {
            var number = numbers[column.Codes[row]];
            if (number != NoValue && number != numbers[first[row]])
            {
                return true;
            }
        }

        return false;
    }

    public bool HasValue(Column column, int row) => ValueNumbers(column)[column.Codes[row]] != NoValue;

    public bool Agree(Column column, int row, int other)
    {
        var numbers = ValueNumbers(column);
        return numbers[column.Codes[row]] == numbers[column.Codes[other]];
    }

    /// <summary>
    /// Where no row has a value, a word such as "unknown" is preferred to an empty cell: a rule may list it.
    /// </summary>
    private static int FirstWithValue(ReadOnlySpan<int> rows, Column column, int[] numbers)
    {
        int? firstWithText = null;
        foreach (var row in rows)
        {
            var code = column.Codes[row];
            if (numbers[code] != NoValue)
            {
                return row;
            }

            firstWithText ??= column.Values[code].Length > 0 ? row : null;
        }

        return firstWithText ?? rows[0];
    }

    private static Column WithCodes(Column column, int[] merged) =>
        new(
            column.Name,
            column.Values,
            merged,
            [.. Enumerable.Range(0, column.Values.Count).Select(column.FirstLineOf)]
        );

    /// <summary>For each distinct cell, a number that all spellings of its value share.</summary>
    private int[] ValueNumbers(Column column)
    {
        if (valueNumbers.TryGetValue(column, out var numbers))
        {
            return numbers;
        }

        var isMissing = codes.MissingTest(column);
        var firstCodes = new Dictionary<string, int>();
        int NumberOf(string cell, int code)
        {
            var key = CellText.Key(cell);
            return firstCodes.TryAdd(key, code) ? code : firstCodes[key];
        }

        numbers = [.. column.Values.Select((cell, code) => isMissing(cell) ? NoValue : NumberOf(cell, code))];
        valueNumbers[column] = numbers;
        return numbers;
    }
}

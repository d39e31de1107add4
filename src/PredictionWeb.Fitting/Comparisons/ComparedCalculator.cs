using PredictionWeb.Fitting.Cohorts;
using PredictionWeb.Fitting.Numerics;
using PredictionWeb.Fitting.Recalibration;
using PredictionWeb.Fitting.Validation;
using PredictionWeb.Import;

namespace PredictionWeb.Fitting.Comparisons;

/// <summary>One side of a comparison: a calculator's headline model, and a file's patients as it reads them.</summary>
internal sealed class ComparedCalculator
{
    private readonly Table table;
    private readonly ColumnMapping mapping;
    private readonly Study study;
    private readonly string role;
    private readonly bool wasFittedToThem;
    private Func<int, CodedModel> modelOfRow;

    /// <summary><paramref name="role"/> names it in messages, as in "The draft".</summary>
    public ComparedCalculator(Table table, ColumnMapping mapping, string role)
    {
        this.table = table;
        this.mapping = mapping;
        this.role = role;
        Headline = new(mapping.Calculator);
        var target = Array.Find(Target.Of(Model), candidate => candidate.Id == Headline.Curve);
        Target = target is { Quantity: Quantity.Risk }
            ? target
            : throw new RefusalException($"{role} gives no chance of survival, so it has no Brier score to compare.");

        var local = new LocalCohort(table, mapping, Notice.NotValidated);
        study = local.Models.Find(entry => entry.Model.Name == Model.Name).Study ?? throw Unreadable(local);
        wasFittedToThem = local.Matches(mapping.Calculator.Cohort);
        var whole = new CodedModel(Model, Cohort.Covariates);
        modelOfRow = _ => whole;
    }

    public HeadlineChoice Headline { get; }

    public Model Model => Headline.Model;

    public Target Target { get; }

    public Cohort Cohort => study.Cohort;

    /// <summary>The models refitted in folds; none while the calculator itself predicts.</summary>
    public Model[] Folds { get; private set; } = [];

    /// <summary>
    /// If the calculator was fitted to these patients, lets refits without each fold predict in its place.
    /// </summary>
    public void AvoidOptimism(int[] fold, List<Notice> notices, FitContext context)
    {
        if (!wasFittedToThem)
        {
            var caveat =
                $"{role} is used as it is. If it was fitted to some of these patients, the comparison favours it.";
            notices.Add(new(Notice.SameCohort, caveat));
            return;
        }

        try
        {
            var fits = CrossValidation.FitFolds(Refittable(), fold, context);
            Folds = Array.ConvertAll(fits, fit => fit.Model);
            modelOfRow = row => fits[fold[row]];
        }
        catch (RefusalException refusal)
        {
            var message =
                $"{role} was fitted to these patients and could not be cross-validated, so the comparison favours it. "
                + refusal.Message;
            notices.Add(new(Notice.SameCohort, message));
        }
    }

    /// <summary>
    /// The risk of each row of the table; NaN for one that is not among <paramref name="rows"/> or gets none.
    /// </summary>
    public double[] Risks(HashSet<int> rows, double time, FitContext context)
    {
        var cohort = Cohort.Select([.. Enumerable.Range(0, Cohort.Count).Where(i => rows.Contains(Cohort.Row[i]))]);
        var (answered, values) = CohortPredictions.Of(
            cohort,
            i => modelOfRow(cohort.Row[i]),
            [Target],
            [time],
            context
        );
        var risks = Vectors.Filled(table.RowCount, double.NaN);
        return Vectors.Replaced(risks, answered.Row, values[0][0]);
    }

    private RefusalException Unreadable(LocalCohort local)
    {
        var reasons = local.Notices.Where(notice => notice.Model == Model.Name).Select(notice => notice.Message);
        return new($"{role} cannot predict these patients. {string.Join(" ", reasons)}");
    }

    private Refittable Refittable()
    {
        var recipe = mapping.Stored ?? throw new RefusalException("It has no recipe.");
        var options = recipe.Models.FirstOrDefault(model => model.Name == Model.Name)
            ?? throw new RefusalException($"Its recipe has no model {Prose.Quote(Model.Name)}.");
        if (mapping.Calculator.RecalibratedFrom is not null)
        {
            return Recalibrator.ForFolds(Model, Model, options, study);
        }

        var asked = recipe.ForFitting(options);
        return CrossValidation.Repeating(Study.Read(table, recipe), asked, new(Model, asked, []));
    }
}

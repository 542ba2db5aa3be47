using DslOpt.Evaluation;
using DslOpt.Local;
using DslOpt.Modelling;
using DslOpt.Uncertainty;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Exploring;

/// <summary>One exploration: the optimum, the samples for the indices, and then the map through that optimum.</summary>
internal sealed class ExploreRun
{
    /// <summary>A smaller budget goes to the indices alone, unless a map is asked for.</summary>
    private const int LeastBudgetForMap = 1000;

    /// <summary>The share of the budget and of the time for the optimum, and the same for the map.</summary>
    private const double SideShare = 0.15;

    // The designs along a side of the map: at least, for a costly class, and for a cheap one.
    private const int LeastSide = 3, CoarseSide = 21, FineSide = 41;

    /// <summary>Cheap formulas may take so many times the default budget of a search.</summary>
    private const int BudgetsOfFormulas = 4;

    /// <summary>An index with a larger standard error gets a note.</summary>
    private const double RoughError = 0.1;

    private readonly Problem problem;
    private readonly SolveOptions options;
    private readonly CancellationToken cancellationToken;
    private readonly List<string> notes = [];
    private InputSpace space;

    public ExploreRun(Problem problem, SolveOptions options, CancellationToken cancellationToken)
    {
        options.Validate(problem.Model);
        (this.problem, this.options, this.cancellationToken) = (problem, options, cancellationToken);
        var own = new double[Model.Axes.Length];
        Model.Decode((FixedStarts.Own(problem.Snapshot) ?? FixedStarts.Centre(Model)).Point, own);
        space = new InputSpace(Model, own, options.Nominal);
        if (space.Inputs.Count == 0)
        {
            throw new ArgumentException($"Every variable of {problem.Name} is fixed and nothing scatters, so there is nothing to explore.");
        }
    }

    private Model Model => problem.Model;

    private bool IsCheap => Model.IsAllFormulas && DefaultBudget.Of(problem.Snapshot, isAuto: true) == DefaultBudget.Usual(Model);

    /// <param name="asked">The variables of the map, or null for the two that matter most.</param>
    public Exploration Execute((string Across, string Up)? asked)
    {
        var named = asked is var (across, up) ? Find(across, up) : null;
        var hasMap = named is not null || (space.Scalars.Count >= 2 && !(options.MaxEvaluations < LeastBudgetForMap));
        RequireBudget(hasMap);
        var sideBudget = (long?)(SideShare * options.MaxEvaluations);
        var side = !hasMap ? 0 : (int)Math.Min(IsCheap ? FineSide : CoarseSide, Math.Sqrt(sideBudget ?? long.MaxValue));
        var optimum = hasMap ? Optimise(sideBudget) : null;
        if (optimum is { IsFeasible: true, IsUnbounded: false })
        {
            space = new InputSpace(Model, optimum.Facts.Design, options.Nominal);
        }

        var layout = space.LeavesBounds ? problem.Snapshot.With(UncertainModel.Widened(problem.Snapshot.Declared)) : problem.Snapshot;
        var survey = new Survey(problem, layout, options, cancellationToken);
        var budget = options.MaxEvaluations - (optimum?.Evaluations ?? 0) - (side * side)
            ?? DefaultBudget.Of(problem.Snapshot, isAuto: true) * (IsCheap ? BudgetsOfFormulas : 1);
        var sampler = new IndexSampler(space, survey, Math.Max(budget, IndexSampler.LeastEvaluations(space)), options.Seed);
        var isWhole = survey.Run(hasMap ? 1 - SideShare : 1, () => sampler.Run(mayStopEarly: options.MaxEvaluations is null));
        List<Influence> influences = [.. sampler.Influences()];
        notes.AddRange(AboutSamples(sampler, survey, influences));
        ExplorationMap? map = null;
        if (hasMap && survey.Outputs is not null && !options.Watchdog!.HasLeftRunning)
        {
            isWhole &= survey.Run(1, () => map = Draw(named ?? Weightiest(influences), side, survey));
        }

        notes.InsertRange(0, isWhole ? [] : [$"The run was stopped after {Number(sampler.Count, "N0")} samples."]);
        notes.AddRange([.. space.Notes, .. options.Watchdog!.AboutLeftRunning(Model)]);
        return new Exploration(problem, options, space, survey, sampler, influences) { Map = map, Optimum = optimum, Notes = notes };
    }

    private Input[] Find(params string[] names)
    {
        var found = Array.ConvertAll(names, name => space.Scalars.Find(input => input.Name.Equals(name, StringComparison.Ordinal))
            ?? throw new ArgumentException($"'{name}' is no variable that a map can go along. {problem.Name} has "
                + $"{(space.Scalars.Count == 0 ? "none" : string.Join(", ", space.Scalars.Select(input => input.Name)))}."));
        return found[0] != found[1] ? found : throw new ArgumentException($"A map needs two variables, but both are {names[0]}.");
    }

    private void RequireBudget(bool hasMap)
    {
        var least = IndexSampler.LeastEvaluations(space);
        least = hasMap ? (long)Math.Ceiling(Math.Max(least / (1 - (2 * SideShare)), (LeastSide * LeastSide / SideShare) + 1)) : least;
        if (options.MaxEvaluations < least)
        {
            var allowed = $"at least {least} to explore {space.Inputs.Count} inputs{(hasMap ? " with a map" : "")}";
            throw Settings.Refusal(nameof(options.MaxEvaluations), options.MaxEvaluations, allowed);
        }
    }

    private Result? Optimise(long? budget)
    {
        if (!Model.HasWeights)
        {
            notes.Add($"The objectives have no weights, so there is no one optimum. The map shows {Model.Objectives[0].Label.Name}.");
            return null;
        }

        var optimum = problem.Solve(options.Apart(SideShare) with { MaxEvaluations = budget }, cancellationToken);
        if (optimum is not { IsFeasible: true, IsUnbounded: false })
        {
            notes.Add("The search found no best design, so the map goes through the instance's own values.");
        }

        return optimum;
    }

    /// <summary>By their total indices for the first output, and in order of declaration.</summary>
    private Input[] Weightiest(List<Influence> influences) =>
    [
        .. space.Scalars.OrderByDescending(input => influences.Find(each => each.Input == input.Name)?.Total).Take(2)
            .OrderBy(input => input.Slots[0]),
    ];

    private ExplorationMap Draw(Input[] inputs, int side, Survey survey)
    {
        var (across, up) = (AxisAlong(inputs[0].Slots[0], side), AxisAlong(inputs[1].Slots[0], side));
        var responses = new List<Response?>();
        foreach (var batch in up.Values.SelectMany(y => across.Values.Select(x => DesignAt(x, y))).Chunk(Math.Max(1, survey.BatchSize)))
        {
            survey.Measure([.. batch], _ => 0, responses.AddRange);
        }

        return new ExplorationMap(across, up, responses!, [.. survey.Outputs!.Limits]);

        double[] DesignAt(double x, double y)
        {
            double[] design = [.. space.Centre];
            (design[inputs[0].Slots[0]], design[inputs[1].Slots[0]]) = (x, y);
            return design;
        }
    }

    private MapAxis AxisAlong(int slot, int side)
    {
        var axis = Model.Axes[slot];
        var values = axis.IsCatalogue && axis.LastLevel < side
            ? Enumerable.Range(0, (int)axis.LastLevel + 1).Select(place => axis.ValueAt(place))
            : Enumerable.Range(0, side).Select(step => space.ValueAt(slot, step / (side - 1.0))).Distinct();
        return new(axis, [.. values], space.Centre[slot]);
    }

    private IEnumerable<string> AboutSamples(IndexSampler sampler, Survey survey, List<Influence> influences)
    {
        if (sampler.IsScreening)
        {
            yield return $"The budget is small, so this is a screening: each input was changed alone, at {Number(sampler.Count)} designs. "
                + "It ranks the inputs by rough total indices. Sobol's indices need about "
                + $"{Number(IndexSampler.EvaluationsForSobol(space), "N0")} evaluations or more.";
        }

        var unsure = influences.Where(each => each.AloneError > RoughError).Select(each => each.Output).Distinct().ToList();
        if (unsure.Count > 0)
        {
            yield return $"The indices of {string.Join(", ", unsure)} are unsure. Allow more evaluations or, "
                + "if a few extreme designs make most of the variance, narrow the bounds.";
        }

        if (survey.Failures > 0)
        {
            yield return $"{Percent((double)survey.Failures / survey.Evaluations)} of the designs failed or gave NaN or infinity. "
                + "The indices leave those values out, and so are only rough."
                + (survey.FirstFailure is { } first ? $" The first: {first}" : "");
        }

        if (sampler.ConstantOutputs.ToList() is [_, ..] constant)
        {
            yield return $"No input changes {string.Join(", ", constant)}.";
        }

        if (survey.Outputs?.Margins.ToList() is [_, ..] margins)
        {
            yield return $"For a bool or a long array the least margin is followed: {string.Join(", ", margins)}.";
        }
    }
}

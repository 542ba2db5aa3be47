namespace DslOpt.Local;

/// <summary>Finds a local optimum of a mixed problem: a descent over the real variables after each move of the discrete ones.</summary>
internal sealed partial class LocalSearch(LocalProblem problem, Descent? given = null)
{
    /// <summary>Costs that lie this many resolutions apart belong to different optima, beyond doubt.</summary>
    public const double ClearGap = 1e3;

    /// <summary>Where the slope vanishes, it finds the cost within about this share of the cost's spread.</summary>
    private const double CostResolution = 1e-12;

    /// <summary>Each zoom gains at least four orders of magnitude, and usually ten.</summary>
    private const int MostZooms = 6;

    private const int MostPlateaus = 3;

    /// <summary>An angle that passes the end of its turn may push its neighbours to theirs.</summary>
    private const int MostTurns = 8;

    private Descent? wholeDescent = given ?? (problem.Reals.Length > 0 ? problem.Methods.NewDescent() : null);

    /// <summary>The problem in whose units <see cref="descent"/> works: the whole one, or one zoomed to the variables' sizes.</summary>
    private LocalProblem? zoomed;
    private Descent? descent;
    private double[] multipliers = [];
    private double steepness;

    public Sample End { get; private set; } = new([]);

    /// <summary>An optimum of real variables that other searches have examined. One that comes close to it ends there.</summary>
    public KnownOptimum? Known { get; set; }

    /// <summary>Ends whose costs differ by less are one optimum, as far as a descent can tell. The cost's offset plays no part.</summary>
    public double Resolution { get; private set; }

    /// <summary>The cost differed somewhere on the way, so the end is not just a spot on a plateau.</summary>
    public bool SawSlope { get; private set; }

    /// <summary>Other searches may end at the same cost though it is no optimum: on a plateau, or in units too coarse for it.</summary>
    public bool IsInconclusive { get; private set; }

    /// <summary>The last descent met the optimality conditions.</summary>
    public bool HasConverged => descent is { HasConverged: true };

    private LocalProblem Scale => zoomed ?? problem;

    /// <param name="start">A point, evaluated or not.</param>
    /// <param name="firstStep">The length of the first step, as a share of the ranges.</param>
    public Work From(Sample start, double firstStep) => new Routine(Run(start, firstStep));

    private IEnumerable<Work> Run(Sample start, double firstStep)
    {
        if (!start.IsFinite && !problem.Lockstep.Recall(start))
        {
            // It may only lack its evaluation.
            yield return start;
        }

        if (!start.IsFinite && problem.IntoDomain(start) is { } inside)
        {
            yield return start = inside;
        }

        Begin(start);
        if (!start.IsFinite)
        {
            yield break;
        }

        if (descent is { UsesUnits: true } && problem.Magnitudes.HasWide && problem.ZoomedAt(start, isWideOnly: true) is { } own)
        {
            yield return new Routine(ZoomTo(own));
        }

        yield return new Routine(Improve(start, firstStep));
        if (End == Known?.End)
        {
            yield break;
        }

        for (var left = MostTurns; left > 0 && End.IsFinite && problem.Formulas?.PastEndsOfTurns(End) is { } turned; left--)
        {
            var before = End;
            yield return turned;
            yield return new Routine(Improve(turned, LocalProblem.FineStep));
            if (!End.Standing.Beats(before.Standing))
            {
                End = before;
                break;
            }
        }

        for (var left = MostPlateaus; left > 0 && IsWorthExamining(); left--)
        {
            var plateaus = problem.Plateaus;
            yield return new Routine(plateaus.Examine(End, descent!.Slopes!, Scale, ClearGap * Resolution));
            if (plateaus.WayOff is not { } wayOff)
            {
                IsInconclusive |= plateaus.IsPlateau;
                break;
            }

            yield return new Routine(Improve(wayOff, LocalProblem.FineStep));
        }

        if (End.IsSettled && problem.IsNewBest(End))
        {
            yield return End;
        }

        problem.EndIfSatisfied();
    }

    private void Begin(Sample start)
    {
        End = start;
        zoomed = null;
        descent = wholeDescent;
        steepness = 0;
        Resolution = 0;
        SawSlope = false;
        IsInconclusive = false;
    }

    private IEnumerable<Work> Improve(Sample start, double firstStep)
    {
        End = start;
        if (descent is not null)
        {
            descent.Known = Known ?? (given is null ? null : descent.Known);
            yield return descent.From(start, firstStep);
            if (descent.End == Known?.End)
            {
                (End, SawSlope, Resolution) = (descent.End, true, ResolutionOfDescent());
                yield break;
            }

            Accept(descent.End);
        }

        if (problem.Methods.HasStalledSmoothly && descent is SqpDescent { HasConverged: false })
        {
            zoomed = null;
            yield return (descent = wholeDescent = problem.Methods.NewDescent()).From(End, LocalProblem.FineStep);
            Accept(End.Standing.Beats(descent.End.Standing) && !descent.HasConverged ? End : descent.End);
        }

        for (Sample? before = null; problem.Discretes.Length > 0 && before != End;)
        {
            before = End;
            foreach (var (_, first, length) in problem.Search.Model.Permutations)
            {
                yield return new Routine(Reorder(first, length));
            }

            yield return new Routine(MoveDiscretes());
        }

        SawSlope |= End.Cost != start.Cost || steepness > 0;

        // A descent may trade feasibility for cost and fail to win it back.
        End = start.Standing.Beats(End.Standing) ? start : End;
        Resolution = descent is null ? 0 : ResolutionOfDescent();
        for (var zooms = 0; problem.MayRivalBest(End, ClearGap * Resolution) && FinerScale(zooms) is { } finer; zooms++)
        {
            if (zooms == MostZooms)
            {
                IsInconclusive = true;
                break;
            }

            yield return new Routine(Refine(finer));
        }
    }

    private LocalProblem? FinerScale(int zooms) => descent is { UsesUnits: true } ? Scale.ZoomedAt(End, isWideOnly: zooms > 0) : null;

    private bool IsWorthExamining() =>
        End.IsFeasible && descent?.Slopes is not null && problem.MayRivalBest(End, ClearGap * Resolution);

    private double ResolutionOfDescent() => descent!.Resolution
        ?? (Descent.PlaceResolution * descent.Steepness) + (CostResolution * Scale.Spreads.OfCost) + problem.NoiseIn(End.Cost);

    private IEnumerable<Work> ZoomTo(LocalProblem finer)
    {
        yield return new Routine(finer.Starts.SurveyAround(End));
        zoomed = finer;
        descent = finer.Methods.NewDescent();
    }

    private IEnumerable<Work> Refine(LocalProblem finer)
    {
        yield return new Routine(ZoomTo(finer));
        yield return descent!.From(End, LocalProblem.FineStep);
        if (descent.End.Standing.Beats(End.Standing))
        {
            Accept(descent.End);
        }

        Resolution = Math.Min(Resolution, ResolutionOfDescent());
    }

    private void Accept(Sample end)
    {
        End = end;
        if (descent is null)
        {
            return;
        }

        multipliers = [.. descent.Multipliers];
        steepness = descent.Steepness;
        IsInconclusive |= descent.IsStranded && problem.Discretes.Length == 0;
        if (descent.Slopes is { } slopes)
        {
            Scale.Keep(slopes, end.Outcome);
        }
    }
}

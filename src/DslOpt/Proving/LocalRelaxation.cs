using DslOpt.Algorithms;
using DslOpt.Interior;
using DslOpt.Modelling;

namespace DslOpt.Proving;

/// <summary>
/// The model itself with its discrete slots taken as real, solved to a local optimum. That bounds nothing, but where the linear
/// relaxation is loose it is a far better guide to the discrete values.
/// </summary>
internal sealed class LocalRelaxation(Reformulation model, RandomSource random)
{
    private const int MostIterations = 120;

    /// <summary>Analysing the structure for new bounds takes about as long as so many iterations.</summary>
    private const int SetUpIterations = 6;

    /// <summary>A barrier leaves a slot this near to an allowed value, as a share of their spacing, that belongs on it.</summary>
    private const double NearlyAllowed = 1e-4;

    private const double StepsPerOperation = 0.7;

    private RecordedModel? loosened;

    public long Steps { get; private set; }

    /// <summary>False once the graph has turned out to have no sparse form.</summary>
    public bool IsAvailable { get; private set; } = true;

    /// <param name="ranges">Limit the discrete slots. The others keep their own bounds, since narrowed ones only repeat the rows.</param>
    /// <param name="start">A design to start from.</param>
    /// <param name="cutoff">It gives up on a cost above this.</param>
    /// <param name="mustStop">Asked after each iteration.</param>
    /// <returns>The cost and the design at the end, or null if it found nothing feasible below the cutoff.</returns>
    public (double Cost, double[] Design)? Solve(Ranges ranges, double[] start, double cutoff, Func<bool> mustStop)
    {
        loosened ??= Loosening.Of(model.Recorded);
        var (lower, upper) = (new double[model.Slots], new double[model.Slots]);
        for (var slot = 0; slot < model.Slots; slot++)
        {
            var range = model.Columns[slot].Grid is null ? model.Initial[slot] : ranges.Of[slot];
            (lower[slot], upper[slot]) = (range.Low, range.High);
        }

        if (InteriorSolver.For(loosened, model.Model.Weights, lower, upper) is not { } solver)
        {
            IsAvailable = false;
            return null;
        }

        Steps += (long)(SetUpIterations * StepsPerOperation * solver.StepWork);
        if (solver.Presolve.IsContradictory
            || (solver.Begin(start) == Progress.Undefined && solver.Begin(Draw(ranges)) == Progress.Undefined))
        {
            return null;
        }

        while (solver.Progress == Progress.Running && solver.Steps < MostIterations && solver.Outlook <= cutoff && !mustStop())
        {
            solver.Step();
            Steps += (long)(StepsPerOperation * solver.StepWork);
        }

        var isUsable = solver.Progress == Progress.Converged || (solver.Progress != Progress.Infeasible && solver.IsNearlyFeasible);
        return isUsable && solver.Outlook <= cutoff && solver.Cost <= cutoff ? (solver.Cost, Snapped(solver.Design)) : null;
    }

    /// <summary>A random start. Half of them favour small values, since most are far smaller than their bounds.</summary>
    public double[] Draw(Ranges ranges)
    {
        var design = new double[model.Slots];
        var depth = random.Next(2) * random.NextDouble();
        for (var slot = 0; slot < design.Length; slot++)
        {
            var range = ranges.Of[slot];
            var origin = Math.Clamp(0, range.Low, range.High);
            var reach = 10 * (1 + Math.Abs(origin));
            var low = double.IsFinite(range.Low) ? range.Low : origin - reach;
            var high = double.IsFinite(range.High) ? range.High : origin + reach;
            var widths = Math.Max(1, (high - low) / Math.Max(1, Math.Abs(origin)));
            design[slot] = origin + ((double.Lerp(low, high, random.NextDouble()) - origin) * Math.Pow(widths, -depth));
        }

        return design;
    }

    private double[] Snapped(double[] design)
    {
        for (var slot = 0; slot < design.Length; slot++)
        {
            if (model.Columns[slot].Grid is { } grid)
            {
                var (below, above) = (grid.Floor(design[slot]), grid.Ceiling(design[slot]));
                var fraction = (design[slot] - below) / (above - below);
                design[slot] = fraction < NearlyAllowed ? below : fraction > 1 - NearlyAllowed ? above : design[slot];
            }
        }

        return design;
    }
}

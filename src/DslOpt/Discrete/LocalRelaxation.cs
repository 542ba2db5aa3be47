using DslOpt.Algorithms;
using DslOpt.Interior;
using DslOpt.Modelling;
using DslOpt.Proving;

namespace DslOpt.Discrete;

/// <summary>Where a local solver ended. One that has not converged may still be feasible.</summary>
internal sealed record LocalEnd(double[] Design, double Cost, bool IsFeasible, bool IsConverged);

/// <summary>
/// The model itself with its discrete slots taken as real, solved to a local optimum. That bounds nothing, but where the linear
/// relaxation is loose it is a far better guide to the discrete values.
/// </summary>
internal sealed class LocalRelaxation(Reformulation model, RandomSource random)
{
    /// <summary>Analysing the structure for new bounds takes about as long as so many iterations.</summary>
    private const int SetUpIterations = 4;

    /// <summary>A barrier leaves a slot this near to an allowed value, as a share of their spacing, that belongs on it.</summary>
    private const double NearlyAllowed = 1e-4;

    private const double StepsPerOperation = 1.8;

    private const int StepsPerNode = 8;

    /// <summary>What a solver's end may leave of a row, and as a share of the cost.</summary>
    private const double Blur = 1e-6;

    private RecordedModel? loosened;
    private double[]? values;

    public long Steps { get; private set; }

    /// <summary>False once the graph has turned out to have no sparse form.</summary>
    public bool IsAvailable { get; private set; } = true;

    /// <param name="ranges">Limit the discrete slots. The others keep their own bounds, since narrowed ones only repeat the rows.</param>
    /// <param name="start">A design to start from.</param>
    /// <param name="cutoff">It gives up on a cost above this.</param>
    /// <param name="mostIterations">It ends after these, wherever it is.</param>
    /// <returns>Null if it saw that nothing feasible is near, or nothing below the cutoff.</returns>
    public LocalEnd? Solve(Ranges ranges, double[] start, double cutoff, int mostIterations)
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

        while (solver.Progress == Progress.Running && solver.Steps < mostIterations && solver.Outlook <= cutoff)
        {
            Interruption.Poll();
            solver.Step();
            Steps += (long)(StepsPerOperation * solver.StepWork);
        }

        var isConverged = solver.Progress == Progress.Converged;
        var isHopeless = solver.Progress == Progress.Infeasible || solver.Outlook > cutoff || (isConverged && solver.Cost > cutoff);
        return isHopeless ? null : new(Snapped(solver.Design), solver.Cost, isConverged || solver.IsNearlyFeasible, isConverged);
    }

    /// <summary>Whether a design is feasible, as closely as a solver's end is, and costs no more than one.</summary>
    public bool IsAsGood(double[] design, LocalEnd end)
    {
        values ??= new double[loosened!.Graph.Nodes.Length];
        loosened!.Graph.Evaluate(design, values);
        Steps += StepsPerNode * values.Length;
        var cost = loosened.Objectives.Zip(model.Model.Weights, (node, weight) => weight * values[node]).Sum();
        return cost <= end.Cost + (Blur * Math.Abs(end.Cost))
            && Array.TrueForAll(loosened.Rows, row => Array.TrueForAll(row.Limits, limit => limit.Margin(row.ReadingIn(values)) >= -Blur));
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

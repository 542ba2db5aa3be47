using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Proving;

/// <summary>
/// Makes a design feasible that fails by rounding alone. A switch that is off often pins a flow between two inequalities, which
/// leaves no room to keep clear of them. Each failing row moves one real variable just far enough, and may hand the miss on.
/// </summary>
internal sealed class RoundingRepair(Model model, RecordedModel recorded)
{
    /// <summary>No variable is moved by more than this share of its size, so the cost stays what it was.</summary>
    private const double LongestMove = 1e-8;

    private const int MostVariablesTried = 12;
    private const int MostDoublings = 8;
    private const int MovesPerFailure = 4, SpareMoves = 20;

    /// <summary>Moving a variable again counts as this many failing rows, so that two rows do not pass a miss back and forth.</summary>
    private const double RepeatPenalty = 0.6;

    private readonly Adjoints adjoints = new(recorded.Graph);
    private readonly double[] gradient = new double[recorded.Graph.Inputs];

    /// <summary>How often the graph has been run.</summary>
    public long Evaluations { get; private set; }

    /// <returns>Whether the design, changed in place, now meets every row of the graph.</returns>
    public bool Mend(double[] design)
    {
        var moves = new int[design.Length];
        var failures = Failures(design);
        for (var left = SpareMoves + (MovesPerFailure * failures); failures > 0 && left > 0; left--)
        {
            if (!Move(design, Array.Find(recorded.Rows, row => Miss(row) != 0), moves))
            {
                return false;
            }

            failures = Failures(design);
        }

        return failures == 0;
    }

    private bool Move(double[] design, RecordedRow row, int[] moves)
    {
        var miss = Miss(row);
        adjoints.Seed(row.Value, 1);
        adjoints.TakeGradient(gradient);
        var (best, bestValue, least) = (-1, 0.0, double.PositiveInfinity);
        for (var (slot, tried) = (0, 0); slot < design.Length && tried < MostVariablesTried && least > 0; slot++)
        {
            var old = design[slot];
            var step = miss / gradient[slot];
            if (model.Axes[slot].IsDiscrete || !(Math.Abs(step) <= LongestMove * Math.Max(1, Math.Abs(old))) || step == 0)
            {
                continue;
            }

            if (old == (step > 0 ? model.Axes[slot].Max : model.Axes[slot].Min))
            {
                continue;
            }

            tried++;
            var score = FailuresOnceMet(design, slot, step, row) + (RepeatPenalty * moves[slot]);
            if (score < least)
            {
                (best, bestValue, least) = (slot, design[slot], score);
            }

            design[slot] = old;
        }

        if (best >= 0)
        {
            design[best] = bestValue;
            moves[best]++;
        }

        return best >= 0;
    }

    /// <summary>Moves a slot by a step, or by the least that rounding notices, and then farther until the row holds.</summary>
    private double FailuresOnceMet(double[] design, int slot, double step, RecordedRow row)
    {
        var old = design[slot];
        var spacing = Math.BitIncrement(Math.Abs(old)) - Math.Abs(old);
        step = Math.CopySign(Math.Max(Math.Abs(step), spacing), step);
        for (var doublings = 0; doublings < MostDoublings; doublings++, step *= 2)
        {
            design[slot] = Math.Clamp(old + step, model.Axes[slot].Min, model.Axes[slot].Max);
            var failures = Failures(design);
            if (Miss(row) == 0)
            {
                return failures;
            }
        }

        return double.PositiveInfinity;
    }

    private int Failures(double[] design)
    {
        adjoints.MoveTo(design);
        Evaluations++;
        var failures = 0;
        foreach (var row in recorded.Rows)
        {
            failures += Miss(row) == 0 ? 0 : 1;
        }

        return failures;
    }

    /// <summary>By how much the row's value must rise.</summary>
    private double Miss(RecordedRow row)
    {
        foreach (var limit in row.Limits)
        {
            if (limit.Margin(row.ReadingIn(adjoints.Values)) is < 0 and var margin)
            {
                return -limit.Sign * margin;
            }
        }

        return 0;
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Proving;

/// <summary>
/// Runs the graph on every design of a small discrete part, four at a time. Each that may be feasible and better goes to the
/// class's own members, whose verdict stands.
/// </summary>
internal sealed class Enumerator(
    Reformulation model, RecordedRow[] rows, ProofGoal goal, Ranges ranges, CutoffRule cutoffRule, IDesigns designs)
{
    private const int Lanes = 4;

    /// <summary>A part is enumerated if that takes no longer than examining a few would.</summary>
    private const double StepsPerColumn = 4000, LeastSteps = 100_000;

    /// <summary>What a design takes for each arithmetic operation and for each call of a library function.</summary>
    private const double StepsPerOperation = 0.6, StepsPerCall = 20;

    /// <summary>The cost is added up here in another order than in the class, so one that misses by this share is still judged.</summary>
    private const double Doubt = 1e-12;

    private readonly double stepsPerDesign = Cost(model.Graph);
    private readonly double[] design = new double[model.Slots];
    private readonly double[] levels = new double[model.Slots], firsts = new double[model.Slots], lasts = new double[model.Slots];
    private LaneProgram? program;
    private Vector256<double>[] inputs = [], registers = [];
    private double unjudged;

    /// <summary>The number of designs in the ranges, if they are few enough, else 0.</summary>
    public int Count()
    {
        var most = goal.Enumerates ? Math.Max(1, (LeastSteps + (StepsPerColumn * model.Columns.Length)) / stepsPerDesign) : 1;
        var count = 1.0;
        for (var slot = 0; slot < model.Slots && count <= most; slot++)
        {
            var range = ranges.Of[slot];
            var grid = model.Columns[slot].Grid;
            var isSingle = range.Low == range.High || IsIdle(slot);
            if (grid is null && !isSingle)
            {
                return 0;
            }

            design[slot] = IsIdle(slot) && grid is null ? Math.Clamp(0, range.Low, range.High) : range.Low;
            firsts[slot] = isSingle ? 0 : grid!.LevelFrom(range.Low);
            lasts[slot] = isSingle ? 0 : grid!.LevelFrom(range.High);
            count *= lasts[slot] - firsts[slot] + 1;
        }

        return count <= most ? (int)count : 0;
    }

    /// <summary>Goes through the designs that <see cref="Count"/> counted.</summary>
    /// <returns>A bound on the cost of those that were left unjudged, or infinity.</returns>
    public double Run(int count)
    {
        unjudged = double.PositiveInfinity;
        if (count == 1)
        {
            Judge(design);
            return unjudged;
        }

        // The slot with most values runs across the lanes, and the others count as an odometer does.
        var widest = Begin();
        do
        {
            Sweep(widest);
        }
        while (TryNext(widest));

        ranges.Steps += (long)(count * stepsPerDesign * (1 + (Lanes / (lasts[widest] - firsts[widest] + 1))));
        return unjudged;
    }

    private static double Cost(Graph graph)
    {
        var steps = 2.0;
        foreach (var node in graph.Nodes)
        {
            var isCall = node.Op == Op.Call && node.Function is not (<= MathFunction.Sqrt or MathFunction.Min or MathFunction.Max);
            steps += isCall ? StepsPerCall : StepsPerOperation;
        }

        return steps;
    }

    /// <summary>A slot that nothing reads needs one value only.</summary>
    private bool IsIdle(int slot) =>
        model.Columns[slot] is { Terms.Count: 0, IsRequired: false } && !model.Model.Axes[slot].Variable.IsPermutation;

    private int Begin()
    {
        if (program is null)
        {
            program = new LaneProgram(
                model.Graph, [.. model.Recorded.Objectives, .. rows.SelectMany(row => new[] { row.Value, row.Holds })]);
            registers = program.NewRegisters();
            inputs = new Vector256<double>[model.Slots];
        }

        var widest = 0;
        for (var slot = 0; slot < model.Slots; slot++)
        {
            levels[slot] = firsts[slot];
            inputs[slot] = Vector256.Create(design[slot]);
            widest = lasts[slot] - firsts[slot] > lasts[widest] - firsts[widest] ? slot : widest;
        }

        return widest;
    }

    private bool TryNext(int widest)
    {
        for (var slot = 0; slot < levels.Length; slot++)
        {
            if (slot == widest || firsts[slot] == lasts[slot])
            {
                continue;
            }

            var wraps = levels[slot] == lasts[slot];
            levels[slot] = wraps ? firsts[slot] : levels[slot] + 1;
            inputs[slot] = Vector256.Create(model.Columns[slot].Grid!.ValueOf(levels[slot]));
            if (!wraps)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(Jit.Kernel)]
    private void Sweep(int slot)
    {
        var grid = model.Columns[slot].Grid!;
        var last = lasts[slot];
        var objectives = goal.HasCost ? model.Recorded.Objectives : [];
        for (var level = firsts[slot]; level <= last; level += Lanes)
        {
            var four = Vector256.MinNative(Vector256.Create(level) + Vector256<double>.Indices, Vector256.Create(last));
            inputs[slot] = grid.IsEveryWhole ? four
                : Vector256.Create(grid.ValueOf(four[0]), grid.ValueOf(four[1]), grid.ValueOf(four[2]), grid.ValueOf(four[3]));
            program!.Run(inputs, registers);
            var (cost, size) = (Vector256<double>.Zero, Vector256<double>.Zero);
            for (var k = 0; k < objectives.Length; k++)
            {
                var part = registers[program.RegisterOf(objectives[k])] * model.Model.Weights[k];
                cost += part;
                size += Vector256.Abs(part);
            }

            var isCheap = Vector256.LessThanOrEqual(cost - (size * Doubt), Vector256.Create(cutoffRule.Cutoff));
            for (var lane = 0; isCheap != Vector256<double>.Zero && lane < Lanes && level + lane <= last; lane++)
            {
                if (isCheap[lane] != 0 && cost[lane] > double.NegativeInfinity && IsFeasible(lane))
                {
                    Judge(Array.ConvertAll(inputs, CopyOf(lane)));
                }
            }
        }
    }

    private static Converter<Vector256<double>, double> CopyOf(int lane) => input => input[lane];

    /// <summary>The graph takes the very steps of the class, so this is its verdict too.</summary>
    private bool IsFeasible(int lane)
    {
        foreach (var row in rows)
        {
            ranges.Steps += 4;
            var value = registers[program!.RegisterOf(row.Holds < 0 ? row.Value : row.Holds)][lane];
            if (row.Holds >= 0 ? value == 0 : !IsWithin(value, row.Limits))
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsWithin(double value, Limit[] limits)
    {
        foreach (var limit in limits)
        {
            if (limit.Margin(value) < -Doubt * Math.Abs(limit.Value))
            {
                return false;
            }
        }

        return true;
    }

    private void Judge(double[] candidate)
    {
        ranges.Steps += (long)(1000 + (20 * stepsPerDesign));
        if (Permutations.AreWhole(model.Model, candidate) && !designs.Evaluate(candidate))
        {
            unjudged = ranges.Of[model.Cost.Result].Low;
        }

        cutoffRule.Update();
    }
}

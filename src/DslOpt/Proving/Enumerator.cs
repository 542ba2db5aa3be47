using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Proving;

/// <summary>
/// Runs the graph on every design of a discrete part, four at a time. Each that may be feasible and better goes to the
/// class's own members, whose verdict stands.
/// </summary>
internal sealed class Enumerator(
    Reformulation model, RecordedRow[] rows, ProofGoal goal, Ranges ranges, CutoffRule cutoffRule, IDesigns designs)
{
    /// <summary>A part is small if going through it takes no longer than examining a few would.</summary>
    private const double StepsPerColumn = 4000, LeastSteps = 100_000;

    /// <summary>What it takes to come to the next design, and to the next order.</summary>
    private const double StepsPerTurn = 5, StepsPerOrder = 30;

    /// <summary>What a design takes for each operation on all lanes at once, each look-up and each other call.</summary>
    private const double StepsPerOperation = 0.6, StepsPerLookup = 2, StepsPerCall = 20;

    /// <summary>The cost is added up here in another order than in the class, so one that misses by this share is still judged.</summary>
    private const double Doubt = 1e-12;

    /// <summary>The clock is read after so many steps, which take about a millisecond.</summary>
    private const double StepsPerLook = 1_000_000;

    private readonly double stepsPerDesign = (model.Model.Permutations.Count > 0 ? StepsPerOrder : StepsPerTurn) + Cost(model.Graph);
    private readonly Odometer odometer = new(model);
    private LaneProgram? program;
    private Vector256<double>[] inputs = [], registers = [];
    private double unjudged;

    /// <summary>The most work that a small part takes.</summary>
    public double SmallSteps => Math.Max(stepsPerDesign, goal.Enumerates ? LeastSteps + (StepsPerColumn * model.Columns.Length) : 0);

    /// <summary>About the work of going through the ranges. Infinite if a real variable is free in them.</summary>
    public double StepsNeeded() => stepsPerDesign * odometer.Reset(ranges.Of, double.MaxValue);

    /// <summary>Goes through the designs in the ranges, unless that would take more steps.</summary>
    /// <returns>A bound on the cost of those that were left unjudged, or infinity. Null if it did not go through them.</returns>
    public double? Run(double mostSteps)
    {
        var count = odometer.Reset(ranges.Of, mostSteps / stepsPerDesign);
        if (double.IsInfinity(count))
        {
            return null;
        }

        unjudged = double.PositiveInfinity;
        if (count > 1)
        {
            Sweep();
        }
        else if (count == 1 && odometer.MoveNext())
        {
            Judge(odometer.Design);
        }

        return unjudged;
    }

    private static double Cost(Graph graph)
    {
        var steps = 0.0;
        foreach (var node in graph.Nodes)
        {
            var isCall = node.Op == Op.Call && node.Function is not (<= MathFunction.Sqrt or MathFunction.Min or MathFunction.Max);
            steps += isCall ? StepsPerCall : node.Op == Op.Lookup ? StepsPerLookup : StepsPerOperation;
        }

        return steps;
    }

    private void Sweep()
    {
        if (program is null)
        {
            program = new LaneProgram(
                model.Graph, [.. model.Recorded.Objectives, .. rows.SelectMany(row => new[] { row.Value, row.Holds })]);
            registers = program.NewRegisters();
            inputs = new Vector256<double>[model.Slots];
        }

        for (var slot = 0; slot < inputs.Length; slot++)
        {
            inputs[slot] = Vector256.Create(odometer.Design[slot]);
        }

        while (SweepOn(designsLeft: 1 + (StepsPerLook / stepsPerDesign)))
        {
            if (designs.IsInterrupted)
            {
                throw new InterruptedException();
            }
        }
    }

    /// <returns>False once the odometer has run out.</returns>
    [MethodImpl(Jit.Kernel)]
    private bool SweepOn(double designsLeft)
    {
        var values = MemoryMarshal.Cast<Vector256<double>, double>(inputs.AsSpan());
        var design = odometer.Design;
        var filled = Simd.Width;
        for (; designsLeft > 0 && filled == Simd.Width; designsLeft -= Simd.Width)
        {
            for (filled = 0; filled < Simd.Width && odometer.MoveNext(); filled++)
            {
                foreach (ref readonly var wheel in odometer.Wheels)
                {
                    values[(Simd.Width * wheel.Slot) + filled] = design[wheel.Slot];
                }
            }

            program!.Run(inputs, registers);
            ranges.Steps += (long)(Simd.Width * stepsPerDesign);
            var isCheap = AreCheap();
            for (var lane = 0; isCheap != Vector256<double>.Zero && lane < filled; lane++)
            {
                if (isCheap[lane] != 0 && IsFeasible(lane))
                {
                    Judge(Array.ConvertAll(inputs, CopyOf(lane)));
                }
            }
        }

        return filled == Simd.Width;
    }

    /// <summary>The lanes whose cost is finite and may be below the cutoff.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> AreCheap()
    {
        var objectives = goal.HasCost ? model.Recorded.Objectives : [];
        var (cost, size) = (Vector256<double>.Zero, Vector256<double>.Zero);
        for (var k = 0; k < objectives.Length; k++)
        {
            var part = registers[program!.RegisterOf(objectives[k])] * model.Model.Weights[k];
            cost += part;
            size += Vector256.Abs(part);
        }

        return Vector256.LessThanOrEqual(cost - (size * Doubt), Vector256.Create(cutoffRule.Cutoff))
            & Vector256.GreaterThan(cost, Vector256.Create(double.NegativeInfinity));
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
        if (!designs.Evaluate(candidate))
        {
            unjudged = ranges.Of[model.Cost.Result].Low;
        }

        cutoffRule.Update();
    }
}

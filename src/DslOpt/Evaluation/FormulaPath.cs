using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DslOpt.Algorithms;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>Evaluates points four at a time through the compiled or the recorded formulas. One per thread.</summary>
internal sealed class FormulaPath
{
    private readonly IProblem formulas;
    private readonly RecordedLanes? recorded;
    private readonly Model model;
    private readonly Box box;
    private readonly AlignedBuffer coordinates;
    private readonly AlignedBuffer designs;
    private readonly AlignedBuffer readings;
    private readonly AlignedBuffer slack;
    private readonly LaneLimit[] limits;

    public FormulaPath(Snapshot snapshot, Box box)
    {
        formulas = snapshot.Template;
        model = snapshot.Model;
        recorded = model.IsRecorded ? new RecordedLanes(snapshot.Recorded!) : null;
        this.box = box;
        coordinates = new AlignedBuffer(Simd.RoundUp(model.FreeSlots.Length));
        designs = model.IsPlain ? coordinates : new AlignedBuffer(model.Axes.Length);
        for (var slot = 0; slot < model.Axes.Length; slot++)
        {
            designs.Values.Slice(slot * Simd.Width, Simd.Width).Fill(model.Axes[slot].Min);
        }

        (readings, slack) = (new AlignedBuffer(model.FormulaReadings), new AlignedBuffer(model.FormulaReadings));
        var count = 0;
        foreach (var constraint in model.Constraints)
        {
            count += constraint.Parts * constraint.Limits.Length;
        }

        limits = new LaneLimit[count];
        var (reading, row) = (model.Objectives.Length, 0);
        foreach (var constraint in model.Constraints)
        {
            for (var part = 0; part < constraint.Parts; part++, reading++)
            {
                foreach (var limit in constraint.Limits)
                {
                    limits[row++] = new(reading, limit);
                }
            }
        }
    }

    /// <summary>
    /// Clips and evaluates the points from <paramref name="from"/>, a multiple of four, to <paramref name="to"/>. For each it
    /// also writes the best outcome that the class's own members could give, allowing for differences in the last places.
    /// </summary>
    /// <returns>False if no point can beat <paramref name="best"/> and all are finite, so that none needs a closer look.</returns>
    [MethodImpl(Jit.Kernel)]
    public bool Run(Population batch, int from, int to, Population hopes, Outcome best)
    {
        var (zero, worst) = (Vector256<double>.Zero, Vector256.Create(double.PositiveInfinity));
        var notable = zero;
        Row values = new(ref readings.First), doubts = new(ref slack.First);
        Row lower = box.LowerRow, upper = box.UpperRow;
        var rows = batch.Rows;
        for (var i = from; i < to; i += Simd.Width)
        {
            Load(rows, i, batch.Blocks, lower, upper);
            var undecided = recorded is null
                ? formulas.MeasureLanes(designs.Blocks, readings.Blocks, slack.Blocks)
                : recorded.Measure(designs.Blocks, readings.Blocks, slack.Blocks);
            var weights = model.Weights;
            var (cost, costSlack) = (weights[0] * values[0], Vector256.Abs(weights[0] * doubts[0]));
            for (var k = 1; k < weights.Length; k++)
            {
                (cost, costSlack) = (cost + (weights[k] * values[k]), costSlack + Vector256.Abs(weights[k] * doubts[k]));
            }

            var (violation, surelyFails) = (zero, zero);
            foreach (ref readonly var lane in limits.AsSpan())
            {
                var excess = (lane.Limit.Sign * (Vector256.Create(lane.Limit.Value) - values[lane.Reading]))
                    - Vector256.Create(lane.Limit.Tolerance);
                violation += Simd.AtLeast(Simd.AtMost(excess, worst), zero);
                surelyFails |= Vector256.GreaterThan(excess, doubts[lane.Reading]);
            }

            var isFinite = Vector256.LessThan(Vector256.Abs(cost), worst) & Vector256.LessThan(violation, worst);
            Vector256.ConditionalSelect(isFinite, cost, worst).StoreUnsafe(ref batch.Costs[i]);
            Vector256.ConditionalSelect(isFinite, violation, worst).StoreUnsafe(ref batch.Violations[i]);

            // A violation below 0 beats everything, which sends an undecided lane to the general path.
            var hopedCost = Vector256.ConditionalSelect(isFinite, Simd.AtMost(cost - costSlack, cost), worst);
            var hopedViolation = Vector256.ConditionalSelect(
                undecided, -Vector256<double>.One, Vector256.ConditionalSelect(isFinite, violation & surelyFails, worst));
            hopedCost.StoreUnsafe(ref hopes.Costs[i]);
            hopedViolation.StoreUnsafe(ref hopes.Violations[i]);
            var toBeat = Vector256.Create(best.Violation);
            notable |= ~isFinite | Vector256.LessThan(hopedViolation, toBeat)
                | (Vector256.Equals(hopedViolation, toBeat) & Vector256.LessThan(hopedCost, Vector256.Create(best.Cost)));
        }

        return notable.ExtractMostSignificantBits() != 0;
    }

    /// <summary>Clips four points in place and turns them into one vector per variable.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Load(Rows rows, int first, nint blocks, Row lower, Row upper)
    {
        Row a = rows[first], b = rows[first + 1], c = rows[first + 2], d = rows[first + 3];
        Row columns = new(ref coordinates.First);
        for (nint j = 0; j < blocks; j++)
        {
            var (low, high) = (lower[j], upper[j]);
            var (w, x, y, z) = (
                Simd.Clip(a[j], low, high),
                Simd.Clip(b[j], low, high),
                Simd.Clip(c[j], low, high),
                Simd.Clip(d[j], low, high));
            a[j] = w;
            b[j] = x;
            c[j] = y;
            d[j] = z;
            Simd.Transpose(w, x, y, z, ref columns[j * Simd.Width]);
        }

        if (model.Permutations.Count > 0)
        {
            DecodeOneByOne();
        }
        else if (!model.IsPlain)
        {
            Decode();
        }
    }

    private void DecodeOneByOne()
    {
        var (point, design) = (new double[model.FreeSlots.Length], new double[model.Axes.Length]);
        for (var lane = 0; lane < Simd.Width; lane++)
        {
            for (var j = 0; j < point.Length; j++)
            {
                point[j] = coordinates.Values[(j * Simd.Width) + lane];
            }

            model.Decode(point, design);
            for (var slot = 0; slot < design.Length; slot++)
            {
                designs.Values[(slot * Simd.Width) + lane] = design[slot];
            }
        }
    }

    /// <summary><see cref="Axis.ValueAt"/> in each lane, to the bit.</summary>
    private void Decode()
    {
        Span<Vector256<double>> source = coordinates.Blocks, target = designs.Blocks;
        for (var j = 0; j < model.FreeSlots.Length; j++)
        {
            var (axis, x) = (model.AxisOf(j), source[j]);
            if (axis.IsLog || axis.IsCatalogue || axis.IsOpen)
            {
                x = Vector256.Create(axis.ValueAt(x[0]), axis.ValueAt(x[1]), axis.ValueAt(x[2]), axis.ValueAt(x[3]));
            }
            else if (axis.IsDiscrete)
            {
                var min = Vector256.Create(axis.Min);
                var level = Simd.Clip(Vector256.Round((x - min) / axis.Step), Vector256<double>.Zero, Vector256.Create(axis.LastLevel));
                var value = (Vector256.Create(axis.Grid.Origin) + (level * axis.Grid.Stride)) / axis.Grid.Divisor;
                x = Simd.AtMost(value, Vector256.Create(axis.Max));
            }

            target[model.FreeSlots[j]] = x;
        }
    }

    private readonly struct LaneLimit(int reading, Limit limit)
    {
        public readonly int Reading = reading;
        public readonly Limit Limit = limit;
    }
}

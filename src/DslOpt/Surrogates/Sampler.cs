using DslOpt.Algorithms;
using DslOpt.Modelling;

namespace DslOpt.Surrogates;

/// <summary>What one or more evaluations of a design gave. Output 0 is the cost, and the others are the constraints' readings.</summary>
/// <param name="Unit">The design's place in the unit box.</param>
/// <param name="Values">The mean of each output; empty if an evaluation failed.</param>
internal sealed record Observation(double[] Unit, double[] Values)
{
    public bool HasFailed => Values.Length == 0;

    public int Repeats { get; init; } = 1;

    /// <summary>The standard error of each mean; 0 for a single evaluation.</summary>
    public double[] Errors { get; init; } = [];

    /// <summary>The mean of every reading, in the model's layout.</summary>
    public double[] Readings { get; init; } = [];
}

/// <summary>One reading of a constraint, and the range that it must lie in.</summary>
/// <param name="Constraint">Its constraint.</param>
/// <param name="Place">Its place among the readings.</param>
internal sealed record Output(ConstraintSpec Constraint, int Place)
{
    public double Lower { get; } = Side(Constraint, 1) ?? double.NegativeInfinity;

    public double Upper { get; } = Side(Constraint, -1) ?? double.PositiveInfinity;

    /// <summary>Its node if the formula is known, else -1.</summary>
    public int Node { get; init; } = -1;

    /// <summary>Those of every constraint, in order.</summary>
    /// <param name="model">The model.</param>
    /// <param name="readings">One evaluation, which shows the length of each array.</param>
    /// <param name="rows">The formulas that are known.</param>
    public static Output[] AllOf(Model model, ReadOnlySpan<double> readings, RecordedRow[] rows)
    {
        var outputs = new List<Output>();
        var (place, row) = (model.Objectives.Length, 0);
        for (var walk = new ConstraintWalk(model, readings); walk.MoveNext();)
        {
            place += walk.Constraint.IsArray ? 1 : 0;
            for (var part = 0; part < walk.Readings.Length; part++)
            {
                outputs.Add(
                    new(walk.Constraint, place++) { Node = walk.Constraint.IsFormula && row < rows.Length ? rows[row++].Value : -1 });
            }
        }

        return [.. outputs];
    }

    /// <summary>Its range, narrowed by a buffer as far as it has room.</summary>
    public (double Lower, double Upper) Aim(double buffer)
    {
        var room = (Upper - Lower) / 2;
        buffer = Constraint.IsExact ? room : Math.Min(buffer, room);
        return (Lower + buffer, Upper - buffer);
    }

    public double ViolationOf(double value) => Math.Max(0, Math.Max(Lower - value, value - Upper));

    private static double? Side(ConstraintSpec constraint, double sign) =>
        Array.FindAll(constraint.Limits, limit => limit.Sign == sign) is [var limit] ? limit.Value - (sign * limit.Tolerance) : null;
}

/// <summary>Evaluates designs for the surrogate and for estimates, once or with repeats.</summary>
internal sealed class Sampler(Search search)
{
    private const int LargestBatch = 256;

    /// <summary>A bool without a margin reads as infinity where it holds, which nothing can fit or average.</summary>
    public const double FlagHolds = 1;

    private readonly Model model = search.Model;
    private int readingCount;

    public Search Search => search;

    public UnitBox Box { get; } = new(search.Model);

    /// <summary>The constraints' outputs, known from the first finite evaluation on.</summary>
    public Output[] Outputs { get; private set; } = [];

    /// <summary>A fresh key for each of so many repeats. Designs that share the keys share their random numbers.</summary>
    public ulong[] NewKeys(int count) => [.. Enumerable.Range(0, count).Select(_ => search.Random.NextBits() | 1)];

    /// <param name="designs">Places in the unit box.</param>
    /// <param name="keys">One for each repeat, or null for one plain evaluation.</param>
    /// <returns>An observation for each design that was evaluated before the run ended, in order.</returns>
    public List<Observation> Observe(IReadOnlyList<double[]> designs, ulong[]? keys = null)
    {
        var repeats = keys?.Length ?? 1;
        var tallies = designs.Select(_ => new Means()).ToList();
        for (var first = 0; first < designs.Count * repeats && search.IsRunning; first += LargestBatch)
        {
            var batch = search.CreatePopulation(Math.Min(LargestBatch, (designs.Count * repeats) - first));
            var batchKeys = keys is null ? null : new ulong[batch.Count];
            for (var i = 0; i < batch.Count; i++)
            {
                Box.ToPoint(designs[(first + i) / repeats], batch[i]);
                batchKeys?[i] = keys![(first + i) % repeats];
            }

            var count = search.Evaluator.EvaluateExactly(batch, batchKeys);
            for (var i = 0; i < count && search.Evaluator.MeasurementOf(i).IsDone; i++)
            {
                var measurement = search.Evaluator.MeasurementOf(i);
                tallies[(first + i) / repeats].Add(measurement.Outcome.IsFinite ? Finite(measurement.Readings.Values) : null);
            }

            search.Observer?.OnBatch(search, batch);
        }

        return [.. tallies.TakeWhile(tally => tally.Count > 0).Select((tally, i) => Summarise(designs[i], tally))];
    }

    public bool IsFeasible(Observation observation) =>
        Outputs.Index().All(output => output.Item.ViolationOf(observation.Values[output.Index + 1]) == 0);

    /// <summary>An evaluation that another routine has made.</summary>
    public Observation Adopt(double[] point, double[] readings)
    {
        var tally = new Means();
        tally.Add(Finite(readings));
        return Summarise(Box.ToUnit(point), tally);
    }

    /// <summary>The readings, with the cost after them. Null if an array has another length than at first.</summary>
    private double[]? Finite(ReadOnlySpan<double> readings)
    {
        if (readingCount == 0)
        {
            readingCount = readings.Length;
            Outputs = Output.AllOf(model, readings, model.IsRecorded ? search.Evaluator.Snapshot.Recorded!.Rows : []);
        }

        double[] values = [.. readings, model.CostOf(readings)];
        values.AsSpan().Replace(double.PositiveInfinity, FlagHolds);
        values.AsSpan().Replace(double.NegativeInfinity, -FlagHolds);
        return readings.Length == readingCount ? values : null;
    }

    private Observation Summarise(double[] unit, Means tally)
    {
        if (tally.HasFailed)
        {
            return new(unit, []);
        }

        // A bool that only says true or false holds if it held every time.
        foreach (var output in Outputs.Where(output => output.Constraint is { LacksMargin: true, IsFormula: false }))
        {
            tally.TakeLeast(output.Place);
        }

        int[] places = [readingCount, .. Outputs.Select(output => output.Place)];
        return new(unit, Array.ConvertAll(places, place => tally.Mean[place]))
        {
            Repeats = tally.Count,
            Errors = Array.ConvertAll(places, tally.StandardError),
            Readings = tally.Mean[..readingCount],
        };
    }

    /// <summary>Running means and squared deviations, after Welford.</summary>
    private sealed class Means
    {
        private double[] squares = [];
        private double[] least = [];

        public int Count { get; private set; }

        public bool HasFailed { get; private set; }

        public double[] Mean { get; private set; } = [];

        public void Add(double[]? values)
        {
            Count++;
            HasFailed |= values is null;
            if (Count == 1 && values is not null)
            {
                Mean = values;
                least = [.. values];
                squares = new double[values.Length];
            }

            for (var k = 0; k < Mean.Length && !HasFailed; k++)
            {
                var deviation = values![k] - Mean[k];
                Mean[k] += deviation / Count;
                squares[k] += deviation * (values[k] - Mean[k]);
                least[k] = Math.Min(least[k], values[k]);
            }
        }

        public void TakeLeast(int place)
        {
            Mean[place] = least[place];
            squares[place] = 0;
        }

        public double StandardError(int place) => Count > 1 ? Math.Sqrt(squares[place] / (Count - 1) / Count) : 0;
    }
}

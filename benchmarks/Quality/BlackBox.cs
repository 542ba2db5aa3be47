using DslOpt;
using DslOpt.CompilerServices;
using static System.Math;

namespace Quality;

/// <summary>Another problem behind a simulation, so that the solver sees its bounds and its numbers but none of its formulas.</summary>
[Problem(ThreadSafe = true)]
internal sealed partial class BlackBox
{
    private readonly Problem hidden;
    private readonly IProblem instance;
    private readonly Readings readings = new();
    private readonly double[] design;
    private readonly double[] lowestReals, highestReals, highestLevels;
    private double cost;
    private double[] margins = [], residuals = [];

    public BlackBox(IProblem problem)
    {
        hidden = problem.AsProblem();
        (instance, design) = (StateCopier.CopyOf(problem), new double[hidden.VariableCount]);
        var axes = hidden.Model.Axes;

        // An array variable cannot be empty, so each ends in a fixed element.
        lowestReals = [.. axes.Where(axis => !axis.IsDiscrete).Select(axis => axis.Lower), 0];
        highestReals = [.. axes.Where(axis => !axis.IsDiscrete).Select(axis => axis.Upper), 0];
        highestLevels = [.. axes.Where(axis => axis.IsDiscrete).Select(axis => axis.LastLevel), 0];
        (Reals, Levels) = (new double[lowestReals.Length], new int[highestLevels.Length]);
    }

    [Variable(MinFrom = nameof(lowestReals), MaxFrom = nameof(highestReals))] public double[] Reals { get; set; }
    [Variable(0, 0, MaxFrom = nameof(highestLevels))] public int[] Levels { get; set; }

    /// <summary>The source of noise. It is not <see cref="Noise"/>, so designs cannot share their random numbers.</summary>
    public static Random Dice { get; set; } = new(0);

    /// <summary>The standard deviation of a repeatable scatter on the cost, as a share of it.</summary>
    public double Roughness { get; init; }

    /// <summary>The same for random noise on the cost and on each margin, where it is a share of the margin's size or of 1.</summary>
    public double Noisiness { get; init; }

    public TimeSpan Wait { get; init; }

    public double TrueCost { get; private set; }

    public double TrueViolation { get; private set; }

    public (double[] Lowest, double[] Highest, double[] Levels) Bounds => (lowestReals, highestReals, highestLevels);

    [Objective] public double Cost => cost;
    [Constraint(AtLeast = 0)] public double[] Margins => margins;

    /// <summary>Each equality's distance from its target, in units of its tolerance.</summary>
    [Constraint(EqualTo = 0, Tolerance = 1)] public double[] Residuals => residuals;

    [Simulation]
    public void Run()
    {
        if (Wait > TimeSpan.Zero)
        {
            Thread.Sleep(Wait);
        }

        var (model, real, level) = (hidden.Model, 0, 0);
        for (var slot = 0; slot < design.Length; slot++)
        {
            var axis = model.Axes[slot];
            design[slot] = axis.ValueAt(axis.IsDiscrete ? axis.CoordinateOfLevel(Levels[level++]) : Reals[real++]);
        }

        instance.Write(design);
        readings.Clear();
        instance.Measure(design, readings);
        cost = model.CostOf(readings.Values);
        List<double> inequalities = [], equalities = [];
        for (var walk = new DslOpt.Modelling.ConstraintWalk(model, readings.Values); walk.MoveNext();)
        {
            var limits = walk.Constraint.Limits;
            foreach (var reading in walk.Readings)
            {
                if (walk.Constraint.IsEquality)
                {
                    equalities.Add((reading - limits[0].Value) / limits[0].Tolerance);
                    continue;
                }

                inequalities.AddRange(Array.ConvertAll(limits, limit => limit.Margin(reading)));
            }
        }

        TrueCost = cost;
        TrueViolation = inequalities.Sum(margin => Max(0, -margin)) + equalities.Sum(residual => Max(0, Abs(residual) - 1));
        cost *= 1 + (Roughness * ScatterAt(design));
        if (Noisiness > 0)
        {
            cost *= 1 + (Noisiness * Normal(Dice.NextDouble(), Dice.NextDouble()));
            inequalities = inequalities.ConvertAll(margin =>
                margin + (Noisiness * Max(1, Abs(margin)) * Normal(Dice.NextDouble(), Dice.NextDouble())));
        }

        (margins, residuals) = ([.. inequalities], [.. equalities]);
    }

    public static double Normal(double first, double second) => Sqrt(-2 * Log(1 - first)) * Cos(2 * PI * second);

    /// <summary>A standard normal number that follows from the design's bits, as a mesh's error does.</summary>
    private static double ScatterAt(double[] values)
    {
        var key = 17UL;
        foreach (var value in values)
        {
            key = (key ^ BitConverter.DoubleToUInt64Bits(value)) * 0x9E3779B97F4A7C15;
            key ^= key >> 29;
        }

        var random = new Random((int)(key >> 33));
        return Normal(random.NextDouble(), random.NextDouble());
    }
}

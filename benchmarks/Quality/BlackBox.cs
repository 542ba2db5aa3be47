using DslOpt.CompilerServices;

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

    [Objective] public double Cost => cost;
    [Constraint(AtLeast = 0)] public double[] Margins => margins;

    /// <summary>Each equality's distance from its target, in units of its tolerance.</summary>
    [Constraint(EqualTo = 0, Tolerance = 1)] public double[] Residuals => residuals;

    [Simulation]
    public void Run()
    {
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

        (margins, residuals) = ([.. inequalities], [.. equalities]);
    }
}

using DslOpt;
using DslOpt.Exporting;
using DslOpt.Graphs;
using EngineeringDesign;
using Trajectories;

namespace Large;

/// <summary>Has AMPL's solver library read the exported samples, and compares its values at random designs with the classes' own.</summary>
internal static class ExportCheck
{
    private const int Designs = 5;
    private const double Tolerance = 1e-10;

    public static bool Run(Peer peer)
    {
        IProblem[] samples =
        [
            new PressureVessel(), new StockPlateVessel(), new ThreeBarTruss(), new WeldedBeam(), new Spring(), new SpeedReducer(),
            new GearTrain(), new Rocket(50), new Chain(50), new Cam(50), new Cantilever(50), new Plate(7), new EveryFunction(),
        ];
        var worst = 0.0;
        foreach (var sample in samples)
        {
            peer.Load(sample);
            var difference = Enumerable.Range(0, Designs).Max(seed => DifferenceAt(peer, RandomDesign(sample, seed)));
            Console.WriteLine($"{sample.GetType().Name,-18} differs by at most {difference:0e0}");
            worst = Math.Max(worst, difference);
        }

        return worst <= Tolerance;
    }

    /// <summary>A search that may evaluate once returns a random design.</summary>
    private static Result<IProblem> RandomDesign(IProblem sample, int seed) =>
        sample.Solve(new() { Algorithm = Algorithm.Parse("de"), MaxEvaluations = 1, Seed = seed });

    /// <summary>Our margin of an equality includes the tolerance that accepts it, and the exported one does not.</summary>
    private static double DefaultToleranceOf(ConstraintReport constraint) =>
        constraint.Spec.IsExact ? constraint.Spec.Limits[0].Tolerance : 0;

    /// <summary>An export may multiply a limit on a ratio through by its divisor. Any other constraint has 1.</summary>
    private static Dictionary<string, double> DivisorsAt(Problem problem, double[] design)
    {
        var (graph, rows) = (problem.Snapshot.Recorded!.Graph, problem.Snapshot.Recorded.Rows);
        var values = new double[graph.Nodes.Length];
        graph.Evaluate(design, values);
        return rows.ToDictionary(
            row => problem.Model.Constraints[row.Constraint].Label.NameOf(row.Element),
            row => Ratio.Of(graph, row.Value) is { } ratio ? values[ratio.Divisor] : 1);
    }

    private static double DifferenceAt(Peer peer, Result<IProblem> ours)
    {
        var problem = ours.Best.AsProblem();
        var exported = ExportedModel.Of(problem.Model, problem.Snapshot.Recorded!, problem.Snapshot.DesignOf(ours.Best));
        var values = exported.Columns.ToDictionary(column => column.Name, column => column.Start ?? 0);
        var theirs = peer.ValuesAt(peer.ColumnNames.Select(name => values.GetValueOrDefault(name)));
        var margins = peer.RowNames.Zip(theirs[1..]).ToLookup(row => row.First.Split('.')[0], row => row.Second);
        var divisors = DivisorsAt(problem, problem.Snapshot.DesignOf(ours.Best));
        var differences = ours.Constraints.Select(constraint =>
        {
            if (!margins.Contains(constraint.Name))
            {
                // An export leaves out a limit that the bounds imply.
                return constraint.IsSatisfied ? 0 : double.PositiveInfinity;
            }

            // One row has its margin. The others tie added columns to the design, and may fail only where it does.
            var (rows, margin) = (margins[constraint.Name], constraint.Margin - DefaultToleranceOf(constraint));
            double DifferenceFrom(double own) => Math.Max(rows.Min(row => Math.Abs(own - row)), Math.Min(own, 0) - rows.Min())
                / (1 + Math.Abs(own) + Math.Abs(constraint.Value));

            return Math.Min(DifferenceFrom(margin), DifferenceFrom(margin * divisors[constraint.Name]));
        });
        return differences.Append(Math.Abs((theirs[0] / ours.Objective) - 1)).Max();
    }
}

/// <summary>Every operation that the format has a code for.</summary>
[Problem]
public partial class EveryFunction
{
    [Variable(0.1, 0.9)] public double X { get; set; }
    [Variable(1.1, 9)] public double Y { get; set; }
    [Variable] public bool IsOn { get; set; }

    [Objective(Goal.Maximize)] public double Gain => (IsOn ? X : Y) + (X < 0.5 && Y > 3 ? X * Y : -X) + 7;

    [Constraint(AtLeast = -20, AtMost = 20)]
    public double[] Values =>
    [
        Math.Abs(X - 0.5), Math.Sqrt(Y), Math.Cbrt(Y - 5), Math.Floor(Y), Math.Ceiling(Y), Math.Truncate(-Y), Math.Round(Y), Y % X,
        Math.Exp(X), Math.Log(Y), Math.Log2(Y), Math.Log10(Y), Math.Sin(Y), Math.Cos(Y), Math.Tan(X), Math.Asin(X), Math.Acos(X),
        Math.Atan(Y), Math.Sinh(X), Math.Cosh(X), Math.Tanh(X), Math.Asinh(Y), Math.Acosh(Y), Math.Atanh(X),
        Math.Min(9 * X, Y), Math.Max(9 * X, Y), Math.Pow(Y, X), Math.Atan2(X, Y),
    ];
}

using DslOpt.Recording.Tests;

namespace DslOpt.Generators.Tests;

/// <summary>Models whose physics lies in another assembly, and in UnitsNet.</summary>
public class LibraryTests
{
    private const string Physics = """
        namespace Physics;

        public record Material(string Name, double Modulus, double Density, double Yield)
        {
            public double Allowable => Yield / 1.0;
        }

        public record Span(double Metres) { public static Face operator *(Span a, Span b) => new(a.Metres * b.Metres); }
        public record Face(double Size) { public static Face operator *(double times, Face face) => new(times * face.Size); }
        public record Load(double Newtons) { public static Strain operator /(Load load, Face face) => new(load.Newtons / face.Size); }
        public record Strain(double Pascals);

        public static class Tube
        {
            public static double Area(double diameter, double wall) => Math.PI * diameter * wall;
            public static double Inertia(double diameter, double wall) => Area(diameter, wall) * (diameter * diameter + wall * wall) / 8;
            public static double Euler(double modulus, double inertia, double length) => Math.PI * Math.PI * modulus * inertia / (length * length);
        }

        public static class Beams
        {
            public static double TipDeflection(IReadOnlyList<double> heights)
            {
                var (sum, n) = (0.0, heights.Count);
                for (var i = 0; i < n; i++)
                {
                    sum += (3.0 * (n - i) * (n - i) - 3 * (n - i) + 1) / Math.Pow(heights[i], 3);
                }

                return sum / Math.Pow(n, 3);
            }
        }

        public abstract class Checked
        {
            [Variable(1, 10)] public double Depth { get; set; } = 5;
            [Constraint] public bool IsStiff => Depth * Depth * Depth >= 27 && Depth <= 9;
        }
        """;

    private const string Models = """
        using Physics;
        using UnitsNet;

        // By hand: the stress alone needs 1063.83 mm², so 20.87766 kg.
        [Problem]
        public partial class LibraryColumn
        {
            public Material Steel { get; init; } = new("S235", 210_000, 7.85e-6, 235);
            [Variable(20, 200, Unit = "mm")] public double Diameter { get; set; }
            [Variable(2, 10, Unit = "mm")] public double Wall { get; set; }

            [Objective(Unit = "kg")] public double Mass => Steel.Density * Tube.Area(Diameter, Wall) * 2500;
            [Constraint] public bool Stress => 250e3 / Tube.Area(Diameter, Wall) <= Steel.Allowable;
            [Constraint] public bool Buckling => Tube.Euler(Steel.Modulus, Tube.Inertia(Diameter, Wall), 2500) >= 400e3;
            [Constraint(AtMost = 30)] public double Slenderness => Diameter / Wall;
        }

        // Exact is from Lagrange's conditions.
        [Problem]
        public partial class LibraryCantilever(int n = 200)
        {
            [Variable(0.01, 10)] public double[] Heights { get; set; } = [.. Enumerable.Repeat(2.0, n)];

            [Objective] public double Mass => Heights.Average();
            [Constraint(AtMost = 1)] public double Tip => Beams.TipDeflection(Heights);

            public double Exact => Math.Pow(Enumerable.Range(1, n).Sum(k => Math.Pow((3.0 * k * k - 3 * k + 1) / Math.Pow(n, 3), 0.25)), 4.0 / 3) / n;
        }

        // The same column in quantities: 20.87766 kg.
        [Problem]
        public partial class QuantityColumn
        {
            [Variable(20, 200, Unit = "mm")] public Length Diameter { get; set; }
            [Variable(2, 10, Unit = "mm")] public Length Wall { get; set; }

            Area Section => Math.PI * (Diameter * Wall);

            [Objective(Unit = "kg")] public Mass Weight => Density.FromKilogramsPerCubicMeter(7850) * (Section * Length.FromMeters(2.5));
            [Constraint(AtMost = 235, Unit = "MPa")] public Pressure Stress => Force.FromKilonewtons(250) / Section;
            [Constraint] public bool Stocky => Diameter <= 30 * Wall;
        }

        [Problem] public partial class Inherits : Checked { [Objective] public double Mass => 2 * Depth; }
        """;

    private static readonly System.Reflection.Assembly Assembly = Harness.LoadWith(Physics, Models, out Said);
    private static readonly System.Collections.Immutable.ImmutableArray<Microsoft.CodeAnalysis.Diagnostic> Said;

    [Fact]
    public void NoneDrawsAWarning() => Assert.Empty(Said);

    [Theory, InlineData("LibraryColumn"), InlineData("QuantityColumn")]
    public void AColumnIsProved(string name)
    {
        var column = (IProblem)Activator.CreateInstance(Assembly.GetType(name));
        Agreement.CheckWhole(column);

        var result = column.AsProblem().Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal(20.87766, result.Objective, 1e-4);
    }

    [Theory, InlineData("LibraryColumn"), InlineData("QuantityColumn")]
    public void AColumnTakesThreads(string name) =>
        Assert.Equal(20.87766, ((IProblem)Activator.CreateInstance(Assembly.GetType(name))).Solve(new() { Threads = 2 }).Objective, 1e-4);

    [Fact]
    public void ManyObjectsOfALibraryCanBeFollowedThroughItsOperators()
    {
        var posts = Enumerable.Range(0, 30).Select(i => $$"""
            public Span Side{{i}} { get; set; } = new(1);
            public Load Load{{i}} { get; set; } = new({{i + 1}});
            [Constraint(AtMost = 1)] public double Stress{{i}} => (Load{{i}} / (Scale * (Side{{i}} * Side{{(i + 1) % 30}}))).Pascals;
            """);
        var source = $$"""
            using Physics;

            [Problem]
            public partial class Posts
            {
                [Variable(1, 100)] public double Scale { get; set; }
                [Objective] public double Cost => Scale;
                {{string.Concat(posts)}}
            }
            """;

        var problem = (IProblem)Activator.CreateInstance(Harness.LoadWith(Physics, source, out _).GetType("Posts"));

        Assert.Equal(30, problem.Solve(new() { Threads = 2 }).Objective, 1e-4);
    }

    [Fact]
    public void TheCantileverTakesFewEvaluations()
    {
        dynamic beam = Activator.CreateInstance(Assembly.GetType("LibraryCantilever"), 200);

        var result = ((IProblem)beam).AsProblem().Solve();

        Assert.Equal((double)beam.Exact, result.Objective, 1e-6);
        Assert.InRange(result.Evaluations, 1, 999);
    }

    [Fact]
    public void AnInheritedBoolHasItsMargins()
    {
        var problem = (IProblem)Activator.CreateInstance(Assembly.GetType("Inherits"));

        Assert.Equal(4, problem.Check().Constraints[0].Margin);
        Assert.Equal(6, problem.AsProblem().Solve().Objective, 1e-6);
    }
}

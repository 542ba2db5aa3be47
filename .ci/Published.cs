using DslOpt;

/// <summary>A class that only the reader of compiled code can take. By Lagrange's condition its least mass is (1 + √2 + √3)² / 2.</summary>
[Problem]
public partial class Published
{
    private readonly Dictionary<string, double> loads = new() { ["a"] = 1, ["b"] = 2, ["c"] = 3 };

    [Variable(0.1, 10)] public List<double> Areas { get; set; } = [1, 1, 1];

    [Objective] public double Mass => Areas.Where(area => area > 0).Sum();
    [Constraint(AtMost = 2)] public double Sag => loads.OrderBy(load => load.Key).Zip(Areas, (load, area) => load.Value / area).Sum();

    public static void Report()
    {
        var result = new Published().Solve();
        Console.WriteLine(
            $"published: right {Math.Abs(result.Objective - 8.595754) < 1e-3}, proved {result.IsProvedOptimal}. {result.Notes[^1]}");
        Console.WriteLine($"vessel proved: {new EngineeringDesign.PressureVessel().Solve().IsProvedOptimal}");
    }
}

using DslOpt;

/// <summary>Checks under NativeAOT, where reflection sees only what was kept for it, that copies own what they write.</summary>
[Problem]
public partial class OwnedState
{
    private readonly Mesh mesh = new();
    private readonly Dictionary<Bar, double> loads = [];
    private readonly HashSet<Bar> loaded = [];
    private readonly Queue<(Bar Bar, int Place)> order = [];
    private readonly Func<double> mass;
    private readonly ISizer sizer;

    public OwnedState()
    {
        foreach (var (place, bar) in mesh.Bars.Index())
        {
            loads[bar] = place + 1;
            loaded.Add(bar);
            order.Enqueue((bar, place));
        }

        var density = 1.0;
        mass = () => density * Areas.Sum();
        sizer = new Sizer();
    }

    private interface ISizer
    {
        void Apply(Bar bar, double area);
    }

    [Variable(0.1, 10)] public double[] Areas { get; set; } = new double[3];

    [Objective] public double Mass => mass();
    [Constraint(AtMost = 2)] public double Sag => mesh.Bars.Where(loaded.Contains).Sum(bar => loads[bar] / bar.Area);

    /// <summary>By Lagrange's condition the least mass is (1 + √2 + √3)² / 2.</summary>
    public static void Verify()
    {
        var design = new OwnedState();
        var result = design.Solve(new() { Threads = 4, MaxEvaluations = 3000 });
        if (Math.Abs(result.Objective - 8.595754) > 1e-3 || design.mesh.Bars.Exists(bar => bar.Area != 0))
        {
            throw new InvalidOperationException($"Copies share their state: the mass is {result.Objective}.");
        }
    }

    [Simulation]
    private void Size()
    {
        foreach (var (bar, place) in order)
        {
            sizer.Apply(bar, Areas[place]);
        }

        Thread.Yield();
    }

    private sealed class Bar
    {
        public double Area { get; set; }
    }

    private sealed class Mesh
    {
        public List<Bar> Bars { get; } = [new(), new(), new()];
    }

    private sealed class Sizer : ISizer
    {
        public void Apply(Bar bar, double area) => bar.Area = area;
    }
}

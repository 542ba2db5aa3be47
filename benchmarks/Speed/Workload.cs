using EngineeringDesign;

namespace Speed;

[Problem]
public sealed partial class Rosenbrock(int dimension)
{
    [Variable(-30, 30)] public double[] X { get; set; } = new double[dimension];

    [Objective]
    public double Value()
    {
        var sum = 0.0;
        for (var i = 0; i < X.Length - 1; i++)
        {
            var valley = X[i + 1] - X[i] * X[i];
            sum += 100 * valley * valley + (X[i] - 1) * (X[i] - 1);
        }

        return sum;
    }
}

/// <summary>One run of DE rand/1/bin with F 0.5, CR 0.9, clipping and the death penalty. The peers' programs repeat these sizes.</summary>
public sealed record Workload(string Name, int Dimension, int Population, int Evaluations)
{
    public static Workload[] All =>
        [new("vessel", 4, 20, 40_000), new("rosenbrock30", 30, 100, 100_000), new("rosenbrock1000", 1000, 100, 20_000)];

    public bool IsVessel => Dimension == 4;

    public double Lower(int j) => !IsVessel ? -30 : j < 2 ? 0 : 10;

    public double Upper(int j) => !IsVessel ? 30 : j < 2 ? 100 : 200;

    public double Solve(Algorithm? algorithm = null) => (IsVessel ? new PressureVessel() : (IProblem)new Rosenbrock(Dimension)).Solve(new()
    {
        Algorithm = algorithm ?? new De { PopulationSize = Population },
        MaxEvaluations = Evaluations,
        ConstraintHandling = ConstraintHandling.DeathPenalty,
    }).Objective;

    public override string ToString() => Name;
}

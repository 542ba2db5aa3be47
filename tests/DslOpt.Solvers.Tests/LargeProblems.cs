namespace DslOpt.Solvers.Tests;

/// <summary>The shortest way from 0 to 1 is at constant speed, and costs 1.</summary>
[Problem]
public partial class LongPath(int n)
{
    private readonly int steps = (n / 2) - 1;

    [Variable(-10, 10)] public double[] Place { get; set; } = new double[n / 2];
    [Variable(-10, 10)] public double[] Speed { get; set; } = new double[n / 2];
    [Objective] public double Cost => Speed.Sum(v => v * v) / steps;

    [Constraint(EqualTo = 0)]
    public double[] Motion => Enumerable.Range(0, steps).Select(i => Place[i + 1] - Place[i] - (Speed[i] / steps)).ToArray();

    [Constraint(EqualTo = 0)] public double Start => Place[0];
    [Constraint(EqualTo = 1)] public double Finish => Place[steps];
}

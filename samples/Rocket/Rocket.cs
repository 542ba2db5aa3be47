using DslOpt;

namespace Trajectories;

/// <summary>
/// Goddard's rocket: burn the fuel so as to climb highest against drag and gravity. Heights are in Earth radii and masses in launch
/// masses. After Dolan, Moré and Munson, "Benchmarking optimization software with COPS 3.0".
/// </summary>
[Problem]
public partial class Rocket
{
    private const double DryMass = 0.6;
    private const double FullThrust = 3.5;

    private readonly int steps;

    /// <summary>The values given here are where the solver starts.</summary>
    public Rocket(int steps = 400)
    {
        this.steps = steps;
        double[] Curve(Func<double, double> at) => [.. Enumerable.Range(0, steps + 1).Select(i => at((double)i / steps))];
        Height = Curve(_ => 1);
        Speed = Curve(t => t * (1 - t));
        Mass = Curve(t => 1 - ((1 - DryMass) * t));
        Thrust = Curve(_ => FullThrust / 2);
        TimeStep = 1.0 / steps;
    }

    [Variable(Min = 1)] public double[] Height { get; set; }
    [Variable(Min = 0)] public double[] Speed { get; set; }
    [Variable(DryMass, 1)] public double[] Mass { get; set; }
    [Variable(0, FullThrust)] public double[] Thrust { get; set; }
    [Variable(Min = 0)] public double TimeStep { get; set; }

    [Objective(Goal.Maximize)] public double Apogee => Height[steps];

    [Constraint(EqualTo = 0)] public double[] Climb => Trapezoid(Height, i => Speed[i]);
    [Constraint(EqualTo = 0)] public double[] Acceleration => Trapezoid(Speed, i => ((Thrust[i] - Drag(i)) / Mass[i]) - Gravity(i));
    [Constraint(EqualTo = 0)] public double[] Burn => Trapezoid(Mass, i => -2 * Thrust[i]);

    [Constraint(EqualTo = 1)] public double LaunchHeight => Height[0];
    [Constraint(EqualTo = 0)] public double LaunchSpeed => Speed[0];
    [Constraint(EqualTo = 1)] public double LaunchMass => Mass[0];
    [Constraint(EqualTo = DryMass)] public double FinalMass => Mass[steps];

    private double Drag(int i) => 310 * Speed[i] * Speed[i] * Math.Exp(-500 * (Height[i] - 1));

    private double Gravity(int i) => 1 / (Height[i] * Height[i]);

    /// <summary>By how much each step of a state misses what its rate of change gives.</summary>
    private double[] Trapezoid(double[] state, Func<int, double> rate)
    {
        var misses = new double[steps];
        for (var i = 0; i < steps; i++)
        {
            misses[i] = state[i + 1] - state[i] - (0.5 * TimeStep * (rate(i) + rate(i + 1)));
        }

        return misses;
    }
}

using System.Numerics;
using DslOpt;

namespace PowerFlow;

/// <summary>Runs the IEEE 30-bus system at the least cost that keeps every generator, voltage and line within its limits.</summary>
[Problem]
public partial class OptimalPowerFlow
{
    /// <summary>Case 1: the fuel cost alone. The best known value is 799.0706.</summary>
    public static OptimalPowerFlow Case1 => new();

    /// <summary>Case 2: the fuel cost and a flat voltage profile. The best known value is 822.6066.</summary>
    public static OptimalPowerFlow Case2 => new() { DeviationWeight = 200 };

    /// <summary>Dollars an hour for each p.u. of voltage deviation.</summary>
    public double DeviationWeight { get; init; }

    public double MaxLoadVoltage { get; init; } = 1.10;

    public double[] MinPower { get; } = [.. Ieee30.Generators.Skip(1).Select(generator => generator.MinPower)];

    public double[] MaxPower { get; } = [.. Ieee30.Generators.Skip(1).Select(generator => generator.MaxPower)];

    public double[] MinReactive { get; } = [.. Ieee30.Generators.Select(generator => generator.MinReactive)];

    public double[] MaxReactive { get; } = [.. Ieee30.Generators.Select(generator => generator.MaxReactive)];

    /// <summary>At buses 2, 5, 8, 11 and 13.</summary>
    [Variable(MinFrom = nameof(MinPower), MaxFrom = nameof(MaxPower), Unit = "MW")]
    public double[] Power { get; set; } = [80, 50, 20, 20, 20];

    /// <summary>At buses 1, 2, 5, 8, 11 and 13.</summary>
    [Variable(0.95, 1.10, Unit = "p.u.")]
    public double[] Voltage { get; set; } = [1.05, 1.04, 1.01, 1.01, 1.05, 1.05];

    /// <summary>From bus 6 to 9, 6 to 10, 4 to 12 and 28 to 27.</summary>
    [Variable(0.90, 1.10)]
    public double[] Tap { get; set; } = [1.078, 1.069, 1.032, 1.068];

    /// <summary>At buses 10, 12, 15, 17, 20, 21, 23, 24 and 29.</summary>
    [Variable(0, 5, Unit = "MVAr")]
    public double[] Compensation { get; set; } = new double[9];

    public int? NewtonSteps { get; private set; }

    public double FuelCost { get; private set; }

    /// <summary>In MW.</summary>
    public double Loss { get; private set; }

    /// <summary>The load buses' distances from 1 p.u., summed.</summary>
    public double VoltageDeviation { get; private set; }

    [Objective(Unit = "$/h")]
    public double Cost => FuelCost + (DeviationWeight * VoltageDeviation);

    [Constraint]
    public bool Converges => NewtonSteps.HasValue;

    /// <summary>What generator 1 must make.</summary>
    [Constraint(AtLeast = 50, AtMost = 200, Unit = "MW")]
    public double SlackPower { get; private set; }

    /// <summary>Of each generator.</summary>
    [Constraint(AtLeastFrom = nameof(MinReactive), AtMostFrom = nameof(MaxReactive), Unit = "MVAr")]
    public double[] ReactivePower { get; } = new double[Ieee30.Generators.Length];

    /// <summary>At the 24 load buses.</summary>
    [Constraint(AtLeast = 0.95, AtMostFrom = nameof(MaxLoadVoltage), Unit = "p.u.")]
    public double[] LoadVoltage { get; } = new double[Ieee30.LoadBuses.Length];

    /// <summary>Each branch's flow over its rating.</summary>
    [Constraint(AtMost = 1)]
    public double[] BranchLoading { get; } = new double[Ieee30.Branches.Length];

    /// <summary>Always starts from a flat profile, so that the result depends on the controls alone.</summary>
    [Simulation]
    public void SolvePowerFlow()
    {
        Span<double> taps = stackalloc double[Ieee30.Branches.Length], flows = stackalloc double[Ieee30.Branches.Length];
        Span<double> voltages = stackalloc double[Ieee30.Buses], angles = stackalloc double[Ieee30.Buses];
        Span<Complex> scheduled = stackalloc Complex[Ieee30.Buses], injected = stackalloc Complex[Ieee30.Buses];
        ApplyControls(taps, voltages, scheduled);
        NewtonSteps = NewtonRaphson.Solve(taps, scheduled, voltages, angles, injected, flows);
        ReadGenerators(injected);
        VoltageDeviation = 0;
        for (var i = 0; i < LoadVoltage.Length; i++)
        {
            LoadVoltage[i] = voltages[Ieee30.LoadBuses[i] - 1];
            VoltageDeviation += Math.Abs(LoadVoltage[i] - 1);
        }

        for (var b = 0; b < flows.Length; b++)
        {
            BranchLoading[b] = flows[b] * Ieee30.BaseMva / Ieee30.Branches[b].Rating;
        }
    }

    private void ApplyControls(Span<double> taps, Span<double> voltages, Span<Complex> scheduled)
    {
        taps.Fill(1);
        voltages.Fill(1);
        for (var i = 0; i < Tap.Length; i++)
        {
            taps[Ieee30.TappedBranches[i] - 1] = Tap[i];
        }

        for (var i = 0; i < scheduled.Length; i++)
        {
            scheduled[i] = -Ieee30.Loads[i] / Ieee30.BaseMva;
        }

        for (var g = 0; g < Voltage.Length; g++)
        {
            var bus = Ieee30.Generators[g].Bus - 1;
            voltages[bus] = Voltage[g];
            scheduled[bus] += g == 0 ? 0 : Power[g - 1] / Ieee30.BaseMva;
        }

        for (var i = 0; i < Compensation.Length; i++)
        {
            scheduled[Ieee30.CompensatedBuses[i] - 1] += new Complex(0, Compensation[i] / Ieee30.BaseMva);
        }
    }

    private void ReadGenerators(ReadOnlySpan<Complex> injected)
    {
        SlackPower = injected[0].Real * Ieee30.BaseMva;
        (FuelCost, Loss) = (0, 0);
        for (var g = 0; g < Voltage.Length; g++)
        {
            var generator = Ieee30.Generators[g];
            var power = g == 0 ? SlackPower : Power[g - 1];
            ReactivePower[g] = (injected[generator.Bus - 1].Imaginary * Ieee30.BaseMva) + Ieee30.Loads[generator.Bus - 1].Imaginary;
            FuelCost += (generator.Linear * power) + (generator.Quadratic * power * power);
        }

        foreach (var injection in injected)
        {
            Loss += injection.Real * Ieee30.BaseMva;
        }
    }
}

namespace DslOpt.Solvers.Tests;

/// <summary>A cooling curve with open variables. Its subclasses say what is minimised.</summary>
public abstract class Decay
{
    public double[] Data { get; init; } = [80.3, 60.1, 47.2, 37.9, 32.4, 27.8, 25.9, 23.4, 22.6, 21.3, 21.4, 20.5];

    /// <summary>What each residual passes through.</summary>
    public Func<double, double> Meter { get; init; } = value => value;

    public double LeastBase { get; init; } = double.NegativeInfinity;

    [Variable(MinFrom = nameof(LeastBase))] public double Base { get; set; } = 30;

    [Variable(Min = 0)] public double Excess { get; set; } = 5;

    [Variable(0.001, 100, Scale = Scale.Log)] public double Rate { get; set; } = 2;

    protected IEnumerable<double> Misses => Data.Select((value, time) => Meter(Base + (Excess * Math.Exp(-Rate * time))) - value);
}

[Problem]
public partial class PlainDecay : Decay
{
    [Residuals(Unit = "K")] public IEnumerable<double> Errors => Misses;
}

[Problem]
public partial class HuberDecay : Decay
{
    [Residuals(Loss = Loss.Huber, Scale = 0.5)] public double[] Errors => [.. Misses];
}

[Problem]
public partial class CauchyDecay : Decay
{
    [Residuals(Loss = Loss.Cauchy, Scale = 0.5)] public List<double> Errors() => [.. Misses];
}

[Problem]
public partial class PinnedDecay : PlainDecay
{
    [Constraint(EqualTo = 81)] public double AtStart => Base + Excess;
}

[Problem]
public partial class CappedDecay : PlainDecay
{
    [Constraint] public bool IsWarm => Base * Base * Base >= 22 * 22 * 22;
}

[Problem]
public partial class SplitDecay : Decay
{
    [Residuals(Weight = 4)] public IEnumerable<double> Early => Misses.Take(5).Select(miss => miss / 2);

    [Residuals] public IEnumerable<double> Late => Misses.Skip(5);
}

[Problem]
public partial class WrittenDecay : Decay
{
    [Objective] public double Error => Math.Sqrt(Misses.Sum(miss => 3 * miss * miss) / Data.Length);
}

[Problem]
public partial class RedundantDecay : Decay
{
    [Variable(0.5, 2)] public double Gain { get; set; } = 1;

    [Variable(0, 1)] public double Unused { get; set; } = 0.5;

    [Residuals]
    public IEnumerable<double> Errors => Data.Select((value, time) => Meter(Base + (Gain * Excess * Math.Exp(-Rate * time))) - value);
}

[Problem]
public partial class IntegratedDecay : Decay
{
    [Residuals]
    public IEnumerable<double> Errors => Equations
        .Integrate((_, y) => [-Rate * (y[0] - Base)], [Base + Excess], [.. Data.Select((_, time) => (double)time)])
        .Zip(Data, (state, value) => state[0] - value);
}

[Problem]
public partial class ChosenDecay : Decay
{
    [Variable] public bool IsHyperbolic { get; set; } = true;

    [Residuals]
    public IEnumerable<double> Errors =>
        IsHyperbolic ? Data.Select((value, time) => Base + (Excess / (1 + (Rate * time))) - value) : Misses;
}

[Problem]
public partial class RankedDecay : Decay
{
    [Variable(0, 1)] public double Spare { get; set; }

    [Residuals(Priority = 1)] public IEnumerable<double> Errors => Misses;

    [Objective(Goal.Maximize, Priority = 2)] public double Reserve => Spare;
}

[Problem]
public partial class Tone
{
    [Variable(0.1, 5)] public double Amplitude { get; set; }

    [Variable(1, 30)] public double Frequency { get; set; }

    [Variable(-4, 4)] public double Phase { get; set; }

    [Residuals]
    public IEnumerable<double> Errors => Enumerable.Range(0, 100)
        .Select(i => (Amplitude * Math.Sin((Frequency * 0.1 * i) + Phase)) - (2 * Math.Sin((1.73 * i) + 1)) - (0.1 * Math.Sin(i * i)));
}

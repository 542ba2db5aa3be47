using System.ComponentModel;

namespace DslOpt.CompilerServices;

/// <summary>
/// The steps of one evaluation, as generated code states them: each a small method whose compiled code is read, and never run.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class MemberList
{
    internal MemberList()
    {
    }

    internal List<Action<double[]>> Variables { get; } = [];

    internal List<(string Name, Action Run)> Simulations { get; } = [];

    /// <summary>The objectives, then the constraints.</summary>
    internal List<(Action Values, Action? Limits)> Outputs { get; } = [];

    /// <summary>Hands one number of an output to the reader.</summary>
    public static void Yield(double value) => throw new NotSupportedException($"Only the reader can take {value}.");

    /// <summary>Hands one truth of an output to the reader.</summary>
    public static void Yield(bool holds) => throw new NotSupportedException($"Only the reader can take {holds}.");

    /// <summary>What sets a variable from its slots.</summary>
    public void Variable(Action<double[]> write) => Variables.Add(write);

    /// <summary>A simulation.</summary>
    public void Simulation(string name, Action run) => Simulations.Add((name, run));

    /// <summary>What yields the values of an objective or a constraint, and what yields its limits if they vary.</summary>
    public void Output(Action values, Action? limits = null) => Outputs.Add((values, limits));
}

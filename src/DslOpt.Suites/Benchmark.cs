using System.Runtime.Intrinsics;
using DslOpt.CompilerServices;

namespace DslOpt.Suites;

/// <summary>
/// A test function with a known minimum. Each function is a <c>[Problem]</c> class of its own, so that it gets its own vector
/// path and derivatives; this class stands in front of the one that was asked for.
/// </summary>
public abstract class Benchmark : IProblem
{
    private protected Benchmark(Landscape landscape) => Landscape = landscape;

    /// <summary>The name in results and reports.</summary>
    public abstract string Name { get; }

    /// <summary>The least value within the bounds, without noise. Rounding can put a computed value slightly below it.</summary>
    public abstract double Minimum { get; }

    /// <summary>The number of variables.</summary>
    public int Dimension => X.Length;

    /// <summary>The variables, all 0 at first.</summary>
    /// <exception cref="ArgumentException">The array's length is not <see cref="Dimension"/>.</exception>
    public double[] X
    {
        get => Landscape.X;
        set =>
            Landscape.X = value?.Length == Dimension
                ? value
                : throw new ArgumentException($"X has {value?.Length ?? 0} values; {Name} takes {Dimension}.");
    }

    /// <summary>The least value of each variable.</summary>
    public IReadOnlyList<double> Lower => Landscape.Lower.AsReadOnly();

    /// <summary>The greatest value of each variable.</summary>
    public IReadOnlyList<double> Upper => Landscape.Upper.AsReadOnly();

    /// <summary>The objective at <see cref="X"/>.</summary>
    public double Value => Landscape.Value;

    private protected Landscape Landscape { get; private set; }

    private IProblem Adapter => (IProblem)Landscape;

    /// <inheritdoc/>
    public override string ToString() => Name;

    void IProblem.Describe(ModelBuilder model)
    {
        Adapter.Describe(model);
        model.Name = Name;
        model.Traits |= ModelTraits.ReportsBestDraw;
    }

    void IProblem.Identify(IdentityBuilder identity)
    {
        identity.Parameter(nameof(Name), Name);
        Identify(identity);
    }

    IProblem IProblem.ShallowCopy()
    {
        var copy = (Benchmark)MemberwiseClone();
        copy.Landscape = (Landscape)Adapter.ShallowCopy();
        return copy;
    }

    void IProblem.Detach(StateCopier copier) => Adapter.Detach(copier);

    void IProblem.Write(ReadOnlySpan<double> design) => design.CopyTo(X);

    void IProblem.Read(Readings design) => Adapter.Read(design);

    Task IProblem.Simulate(CancellationToken cancellationToken) => Task.CompletedTask;

    void IProblem.Measure(ReadOnlySpan<double> design, Readings readings) => readings.Add(Value);

    Vector256<double> IProblem.MeasureLanes(
        ReadOnlySpan<Vector256<double>> designs, Span<Vector256<double>> readings, Span<Vector256<double>> slack) =>
        Adapter.MeasureLanes(designs, readings, slack);

    bool IProblem.Trace(ReadOnlySpan<Traced> design, Span<Traced> readings) => Adapter.Trace(design, readings);

    // It states no graph: a suite is searched by its values and slopes alone.
    void IProblem.List(MemberList members)
    {
    }

    void IProblem.Supply(ReadOnlySpan<int> design, FormulaGraph graph)
    {
    }

    private protected static ArgumentOutOfRangeException Refusal(string name, object? value, string allowed) =>
        new(null, FormattableString.Invariant($"The {name} is {value ?? "null"}; it must be {allowed}."));

    private protected virtual void Identify(IdentityBuilder identity) => Adapter.Identify(identity);
}

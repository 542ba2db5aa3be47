using System.ComponentModel;
using System.Runtime.Intrinsics;
using DslOpt.CompilerServices;

namespace DslOpt;

/// <summary>
/// What the generator implements for a <c>[Problem]</c> class. Use it as a type, and call the verbs of
/// <see cref="ProblemExtensions"/>; its members are for the runtime. A design is a flat list of values, in order of declaration.
/// </summary>
public interface IProblem
{
    /// <summary>States the variables, objectives and constraints.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    void Describe(ModelBuilder model);

    /// <summary>States the source code and the parameters that the values depend on.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    void Identify(IdentityBuilder identity);

    /// <summary>A member-by-member copy.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    IProblem ShallowCopy();

    /// <summary>Replaces the arrays and collections that an evaluation may write with copies of its own.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    void Detach(StateCopier copier);

    /// <summary>Sets the variables.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    void Write(ReadOnlySpan<double> design);

    /// <summary>Appends the variables' values, each array after its length.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    void Read(Readings design);

    /// <summary>Runs the simulations.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    Task Simulate(CancellationToken cancellationToken) => Task.CompletedTask;

    /// <summary>The general path: appends what the class's own objectives, then constraints, return.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    void Measure(ReadOnlySpan<double> design, Readings readings);

    /// <summary>The formula path: the readings of four designs, one in each lane.</summary>
    /// <param name="designs">The designs.</param>
    /// <param name="readings">Receives the readings.</param>
    /// <param name="slack">
    /// Receives, for a reading that may differ from the class's own in the last places, a bound on that difference.
    /// </param>
    /// <returns>A mask of the lanes that only the general path can decide, such as an integer overflow.</returns>
    [EditorBrowsable(EditorBrowsableState.Never)]
    Vector256<double> MeasureLanes(
        ReadOnlySpan<Vector256<double>> designs, Span<Vector256<double>> readings, Span<Vector256<double>> slack) =>
        Vector256<double>.AllBitsSet;

    /// <summary>Records how the readings of the formula members follow from the design, for their derivatives.</summary>
    /// <returns>False if only the general path can decide this design.</returns>
    [EditorBrowsable(EditorBrowsableState.Never)]
    bool Trace(ReadOnlySpan<Traced> design, Span<Traced> readings) => false;

    /// <summary>States the steps of an evaluation, whose compiled code is read as a graph when solving starts.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    void List(MemberList members)
    {
    }

    /// <summary>For a class that is all compiled formulas: states the same formulas as a graph.</summary>
    /// <param name="design">The node of each slot.</param>
    /// <param name="graph">Makes the other nodes, and receives those of the members.</param>
    [EditorBrowsable(EditorBrowsableState.Never)]
    void Supply(ReadOnlySpan<int> design, FormulaGraph graph)
    {
    }
}

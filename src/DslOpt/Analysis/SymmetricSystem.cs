using System.Runtime.InteropServices;
using DslOpt.Analysis;

namespace DslOpt;

/// <summary>A sparse symmetric matrix, such as a stiffness matrix, and its equations.</summary>
public sealed class SymmetricSystem
{
    private readonly Dictionary<(int Row, int Column), (double Below, double Above)> offDiagonal = [];
    private readonly double[] diagonal;
    private SymmetricFactors? factors;

    /// <summary>A matrix of zeros.</summary>
    /// <param name="size">The number of its rows.</param>
    public SymmetricSystem(int size)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(size);
        diagonal = new double[size];
    }

    /// <summary>Adds to one entry. Add to both triangles, as to a full matrix.</summary>
    public void Add(int row, int column, double value)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)diagonal.Length, nameof(row));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)column, (uint)diagonal.Length, nameof(column));
        factors = null;
        if (row == column)
        {
            diagonal[row] += value;
            return;
        }

        ref var pair = ref CollectionsMarshal.GetValueRefOrAddDefault(offDiagonal, (Math.Max(row, column), Math.Min(row, column)), out _);
        (row > column ? ref pair.Below : ref pair.Above) += value;
    }

    /// <summary>The vector that the matrix turns into a right side. Further right sides reuse the factors.</summary>
    /// <exception cref="InvalidOperationException">The matrix is not symmetric.</exception>
    /// <exception cref="AnalysisException">It is singular, as that of a mechanism is.</exception>
    public double[] Solve(double[] right)
    {
        ArgumentNullException.ThrowIfNull(right);
        if (right.Length != diagonal.Length)
        {
            throw new ArgumentException($"The right side has {right.Length} values for {diagonal.Length} rows.", nameof(right));
        }

        if (right.Length == 0)
        {
            return [];
        }

        // The user's code runs here, and a run's interruption must not pass through it.
        Interruption.Run(null, () => factors ??= Factor());
        return factors!.Solve(right);
    }

    internal int Size => diagonal.Length;

    /// <summary>The diagonal, and then each other entry before its mirror, in the order in which they were first added to.</summary>
    internal IEnumerable<(int Row, int Column, double Value)> Entries() => diagonal.Select((value, row) => (row, row, value)).Concat(
        offDiagonal.SelectMany(entry => new[]
        {
            (entry.Key.Row, entry.Key.Column, entry.Value.Below), (entry.Key.Column, entry.Key.Row, entry.Value.Above),
        }));

    private SymmetricFactors Factor()
    {
        double[] below = [.. diagonal, .. offDiagonal.Values.Select(pair => pair.Below)];
        double[] above = [.. diagonal, .. offDiagonal.Values.Select(pair => pair.Above)];
        return new(SymmetricPattern.Of(diagonal.Length, offDiagonal.Keys), below, above);
    }
}

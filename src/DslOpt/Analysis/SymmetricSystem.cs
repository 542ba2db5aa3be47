using System.Runtime.InteropServices;
using DslOpt.Analysis;

namespace DslOpt;

/// <summary>A sparse symmetric matrix, such as a stiffness matrix, and its equations.</summary>
public sealed class SymmetricSystem
{
    private readonly SymmetricPlaces places;
    private readonly List<(double Below, double Above)> offDiagonal = [];
    private readonly double[] diagonal;
    private SymmetricFactors? factors;

    /// <summary>A matrix of zeros.</summary>
    /// <param name="size">The number of its rows.</param>
    public SymmetricSystem(int size)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(size);
        (diagonal, places) = (new double[size], new(size));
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

        var place = places.NumberOf(row, column);
        if (place == offDiagonal.Count)
        {
            offDiagonal.Add(default);
        }

        ref var pair = ref CollectionsMarshal.AsSpan(offDiagonal)[place];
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
        offDiagonal.SelectMany(
            (pair, k) => new[] { (places.Rows[k], places.Columns[k], pair.Below), (places.Columns[k], places.Rows[k], pair.Above) }));

    private SymmetricFactors Factor()
    {
        double[] below = [.. diagonal, .. offDiagonal.ConvertAll(pair => pair.Below)];
        double[] above = [.. diagonal, .. offDiagonal.ConvertAll(pair => pair.Above)];
        return SymmetricFactors.Of(places.Pattern(), below, above);
    }
}

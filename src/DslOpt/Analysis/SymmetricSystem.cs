using System.Runtime.InteropServices;

namespace DslOpt;

/// <summary>A sparse symmetric matrix, such as a stiffness matrix, and its equations.</summary>
public sealed class SymmetricSystem
{
    /// <summary>Mirrored entries may differ by this share of their diagonal, since they are summed in another order.</summary>
    private const double Asymmetry = 1e-9;

    /// <summary>With a unit diagonal, a solution this many times its right side has lost all but a few digits.</summary>
    private const double GreatestGrowth = 1e13;

    /// <summary>Refinement aims at this share of the right side as the residual.</summary>
    private const double Accuracy = 1e-14;

    /// <summary>A residual above this share of the solution shows that the factors broke down.</summary>
    private const double GreatestResidual = 1e-10;

    /// <summary>Each design of a run has the same pattern, and ordering it costs more than factoring.</summary>
    private static Ordering? lastOrdering;

    private readonly Dictionary<(int Row, int Column), (double Below, double Above)> offDiagonal = [];
    private readonly double[] diagonal;
    private double[] scales = [];
    private RefinedSolver? solver;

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
        solver = null;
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
        Interruption.Run(null, () => solver ??= Factor());
        return Scaled(SolveScaled(solver!, Scaled(right)));
    }

    private static AnalysisException Singular() =>
        new("The matrix is singular or not finite, or it is indefinite and needs row exchanges. A structure may lack a support.");

    private static double[] SolveScaled(RefinedSolver solver, double[] vector)
    {
        var size = Dense.Norm(vector);
        var residual = solver.Solve(vector, Accuracy) * size;
        var length = Dense.Norm(vector);
        return length <= GreatestGrowth * size && residual <= GreatestResidual * (length + size) ? vector : throw Singular();
    }

    private double[] Scaled(double[] vector) => [.. vector.Zip(scales, (value, scale) => value * scale)];

    private RefinedSolver Factor()
    {
        scales = Array.ConvertAll(diagonal, entry => entry == 0 ? 1 : 1 / Math.Sqrt(Math.Abs(entry)));
        int[] rows = [.. Enumerable.Range(0, diagonal.Length), .. offDiagonal.Keys.Select(place => place.Row)];
        int[] columns = [.. Enumerable.Range(0, diagonal.Length), .. offDiagonal.Keys.Select(place => place.Column)];
        var made = new RefinedSolver(diagonal.Length, rows, columns, PatternOf(rows, columns));
        Scaled(Scaled(diagonal)).CopyTo(made.Entries, 0);
        var entry = diagonal.Length;
        foreach (var ((row, column), (below, above)) in offDiagonal)
        {
            var scale = scales[row] * scales[column];
            made.Entries[entry++] = !(Math.Abs(below - above) * scale > Asymmetry * Math.Max(1, Math.Abs(below) * scale))
                ? scale * (below + above) / 2
                : throw new InvalidOperationException(FormattableString.Invariant(
                    $"The matrix is not symmetric: [{row}, {column}] is {below:G6}, and its mirror {above:G6}. Add to both triangles."));
        }

        if (!made.Factors.Factor(made.Entries))
        {
            throw Singular();
        }

        // Balanced loads would hide that a structure can drift. An irregular one does not.
        SolveScaled(made, [.. Enumerable.Range(1, diagonal.Length).Select(row => 1 + Math.Sin((double)row * row))]);
        return made;
    }

    private LdlPattern PatternOf(int[] rows, int[] columns)
    {
        if (lastOrdering is { } last && last.Rows.AsSpan().SequenceEqual(rows) && last.Columns.AsSpan().SequenceEqual(columns))
        {
            return last.Pattern;
        }

        var pattern = LdlPattern.Of(diagonal.Length, rows, columns)
            ?? throw new InvalidOperationException("The matrix's factors would not fit in memory.");
        lastOrdering = new(rows, columns, pattern);
        return pattern;
    }

    private sealed record Ordering(int[] Rows, int[] Columns, LdlPattern Pattern);
}

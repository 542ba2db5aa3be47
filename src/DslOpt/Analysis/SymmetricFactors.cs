using DslOpt.Algorithms;

namespace DslOpt.Analysis;

/// <summary>The factors of a symmetric matrix, scaled to a unit diagonal.</summary>
internal sealed class SymmetricFactors
{
    /// <summary>Mirrored entries may differ by this share of their diagonal, since they are summed in another order.</summary>
    private const double Asymmetry = 1e-9;

    /// <summary>With a unit diagonal, a solution this many times its right side has lost all but a few digits.</summary>
    private const double GreatestGrowth = 1e13;

    /// <summary>Refinement aims at this share of the solution as the residual.</summary>
    private const double Accuracy = 1e-14;

    /// <summary>A residual above this share shows that the factors broke down.</summary>
    private const double GreatestResidual = 1e-10;

    private readonly double[] scales;
    private readonly ReadOnlyMemory<double> lower, upper;
    private readonly RefinedSolver solver;

    private SymmetricFactors(SymmetricPattern pattern, ReadOnlyMemory<double> lower, ReadOnlyMemory<double> upper)
    {
        (Pattern, this.lower, this.upper) = (pattern, lower, upper);
        var below = lower.Span;
        var above = upper.Span;
        scales = Array.ConvertAll(below[..pattern.Size].ToArray(), entry => entry == 0 ? 1 : 1 / Math.Sqrt(Math.Abs(entry)));
        solver = new RefinedSolver(pattern.Size, pattern.Rows, pattern.Columns, pattern.Ordered) { CountsSolution = true };
        var (rows, columns, entries) = (pattern.Rows, pattern.Columns, solver.Entries);
        for (var k = 0; k < entries.Length; k++)
        {
            var scale = scales[rows[k]] * scales[columns[k]];
            if (below[k] != above[k] && Math.Abs(below[k] - above[k]) * scale > Asymmetry * Math.Max(1, Math.Abs(below[k]) * scale))
            {
                throw NotSymmetric(rows[k], columns[k], below[k], above[k]);
            }

            entries[k] = scale * (below[k] + above[k]) / 2;
        }

        if (!solver.Factors.Factor(entries))
        {
            throw Singular();
        }

        // Balanced loads would hide that a structure can drift. An irregular one does not.
        var (irregular, random) = (new double[pattern.Size], new RandomSource(0));
        for (var row = 0; row < irregular.Length; row++)
        {
            irregular[row] = random.NextDouble();
        }

        SolveScaled(irregular);
    }

    public SymmetricPattern Pattern { get; }

    /// <param name="pattern">The places.</param>
    /// <param name="below">The entry at each. It is kept.</param>
    /// <param name="above">Its mirror.</param>
    public static SymmetricFactors Of(SymmetricPattern pattern, ReadOnlyMemory<double> below, ReadOnlyMemory<double> above) =>
        Recent<SymmetricFactors>.Factors is { } last && last.Pattern == pattern
        && last.lower.Span.SequenceEqual(below.Span) && last.upper.Span.SequenceEqual(above.Span)
            ? last
            : Recent<SymmetricFactors>.Keep(new(pattern, below, above));

    /// <exception cref="AnalysisException">The matrix is singular.</exception>
    public double[] Solve(ReadOnlySpan<double> right)
    {
        // Threads may share a system that was built before solving.
        lock (solver)
        {
            return Scaled(SolveScaled(Scaled(right.ToArray())));
        }
    }

    private static InvalidOperationException NotSymmetric(int row, int column, double below, double above) => new(
        FormattableString.Invariant(
            $"The matrix is not symmetric: [{row}, {column}] is {below:G6}, and its mirror {above:G6}. Add to both triangles."));

    private static AnalysisException Singular() =>
        new("The matrix is singular or not finite, or it is indefinite and needs row exchanges. A structure may lack a support.");

    private double[] SolveScaled(double[] vector)
    {
        var size = Dense.Norm(vector);
        var residual = solver.Solve(vector, Accuracy);
        return Dense.Norm(vector) <= GreatestGrowth * size && residual <= GreatestResidual ? vector : throw Singular();
    }

    private double[] Scaled(double[] vector)
    {
        for (var row = 0; row < vector.Length; row++)
        {
            vector[row] *= scales[row];
        }

        return vector;
    }
}

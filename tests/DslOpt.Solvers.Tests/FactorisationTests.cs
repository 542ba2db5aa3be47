using CsCheck;
using MathNet.Numerics.LinearAlgebra;

namespace DslOpt.Solvers.Tests;

public class FactorisationTests
{
    [Fact]
    public void AQuasiDefiniteSystemIsSolvedAsADenseOneIs() =>
        Gen.Select(Gen.Int, Gen.Int[1, 90], Gen.Double[0.01, 0.7]).Sample(
            (seed, size, density) =>
            {
                var random = new Random(seed);
                var negative = random.Next(size + 1);
                var matrix = RandomSymmetric(random, size, density);
                for (var k = 0; k < size; k++)
                {
                    // Each block is dominated by its diagonal; the coupling between them is not.
                    var block = Enumerable.Range(0, size).Where(j => (j < negative) == (k < negative)).Sum(j => Math.Abs(matrix[k, j]));
                    matrix[k, k] = (k < negative ? -1 : 1) * (0.1 + block);
                }

                var right = Vector<double>.Build.Dense(size, _ => random.NextDouble());
                var factors = Factor(matrix);
                var solution = right.ToArray();
                factors.Solve(solution);

                Assert.Equal(negative, factors.NegativePivots);
                Assert.InRange((matrix.Solve(right) - Vector<double>.Build.Dense(solution)).InfinityNorm(), 0, 1e-9);
            },
            seed: "0000LdlSolve",
            iter: 150,
            threads: 1);

    [Fact]
    public void TheSignsOfThePivotsAreThoseOfTheEigenvalues()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 60; trial++)
        {
            var matrix = RandomSymmetric(random, random.Next(1, 40), 0.2);
            matrix.SetDiagonal(Vector<double>.Build.Dense(matrix.RowCount, _ => (4 * random.NextDouble()) - 2));

            Assert.Equal(matrix.Evd(Symmetricity.Symmetric).EigenValues.Count(value => value.Real < 0), Factor(matrix).NegativePivots);
        }
    }

    [Fact]
    public void AChainWithADenseRowHasNoFill()
    {
        const int Size = 5000;
        var links = Enumerable.Range(1, Size - 2).Select(k => (k + 1, k)).Concat(Enumerable.Range(1, Size - 1).Select(k => (k, 0)));

        Assert.InRange(PatternOf(Size, links).Offsets[^1], Size, (3 * Size) + 10);
    }

    /// <summary>By rows the factor has k³ entries. Nested dissection, which is optimal in order, gives 7.75·k²·log₂k (George).</summary>
    [Fact]
    public void AGridFillsNoMoreThanByNestedDissection()
    {
        const int Side = 100;
        var nodes = Enumerable.Range(0, Side * Side);
        var links = nodes.Where(k => k % Side > 0).Select(k => (k, k - 1)).Concat(nodes.Skip(Side).Select(k => (k, k - Side)));

        Assert.InRange(PatternOf(Side * Side, links).Offsets[^1], 3 * Side * Side, 7.75 * Side * Side * Math.Log2(Side));
    }

    private static LdlPattern PatternOf(int size, IEnumerable<(int Row, int Column)> links)
    {
        var entries = Enumerable.Range(0, size).Select(k => (Row: k, Column: k)).Concat(links).ToList();
        return LdlPattern.Of(size, [.. entries.Select(entry => entry.Row)], [.. entries.Select(entry => entry.Column)]);
    }

    private static Matrix<double> RandomSymmetric(Random random, int size, double density)
    {
        var lower = Matrix<double>.Build.Dense(size, size, (i, j) =>
            j < i && random.NextDouble() < density ? random.NextDouble() - 0.5 : 0);
        return lower + lower.Transpose();
    }

    private static SparseLdl Factor(Matrix<double> matrix)
    {
        var entries = matrix.EnumerateIndexed().Where(entry => entry.Item2 <= entry.Item1 && entry.Item3 != 0).ToList();
        var pattern = LdlPattern.Of(matrix.RowCount, [.. entries.Select(entry => entry.Item1)], [.. entries.Select(entry => entry.Item2)]);
        var factors = new SparseLdl(pattern);
        Assert.True(factors.Factor([.. entries.Select(entry => entry.Item3)]));
        return factors;
    }
}

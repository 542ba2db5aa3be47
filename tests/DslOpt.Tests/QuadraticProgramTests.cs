using CsCheck;
using DslOpt.Local;

namespace DslOpt.Tests;

public class QuadraticProgramTests
{
    /// <summary>For a convex program the optimality conditions prove the solution, so no reference solver is needed.</summary>
    [Fact]
    public void RandomProgramsMeetTheOptimalityConditions() => Gen.Int.Sample(
        seed =>
        {
            var random = new Random(seed);
            var (n, m) = seed % 10 == 0 ? (45, 60) : (random.Next(1, 16), random.Next(0, 25));
            double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextDouble()) - 1)];
            var (root, gradient, normals, inside) = (Draw(n * n), Draw(n), Draw(m * n), Draw(n));
            var hessian = Enumerable.Range(0, n * n)
                .Select(e => Dense.Dot(root.AsSpan(e / n * n, n), root.AsSpan(e % n * n, n)) + (e / n == e % n ? 1e-3 : 0)).ToArray();
            var program = new QuadraticProgram(n, m);
            Array.Fill(program.Lower, -1);
            Array.Fill(program.Upper, 1);
            for (var i = 0; i < m; i++)
            {
                // Repeated rows, and rows that all pass through one point, make the program degenerate.
                normals.AsSpan(random.Next(4) == 0 ? 0 : i * n, n).CopyTo(normals.AsSpan(i * n));
                (program.Norms[i], program.Floors[i]) = (
                    Dense.Norm(normals.AsSpan(i * n, n)),
                    Dense.Dot(normals.AsSpan(i * n, n), inside) - (random.Next(2) * random.NextDouble()));
            }

            // A program starts from the active set of its last solve.
            Assert.True(program.SetHessian(hessian) && program.Solve(Draw(n), normals) && program.Solve(gradient, normals));
            var (x, duals) = (program.Solution, program.Multipliers);
            var residual = gradient.Select((g, k) => g + Dense.Dot(hessian.AsSpan(k * n, n), x) - duals[m + k] + duals[m + n + k])
                .ToArray();
            for (var i = 0; i < m + (2 * n); i++)
            {
                var slack = i < m ? Dense.Dot(normals.AsSpan(i * n, n), x) - program.Floors[i]
                    : i < m + n ? x[i - m] + 1
                    : 1 - x[i - m - n];
                Assert.True(slack > -1e-9 && duals[i] >= 0 && duals[i] * slack < 1e-7);
                Dense.Add(residual, i < m ? -duals[i] : 0, i < m ? normals.AsSpan(i * n, n) : gradient);
            }

            Assert.InRange(Dense.MaxAbs(residual), 0, 1e-7);
        },
        seed: "0000000000aa",
        iter: 500,
        threads: 1);

    [Fact]
    public void ContradictoryRowsAreReported()
    {
        var program = new QuadraticProgram(1, 2)
        {
            Lower = { [0] = -9 },
            Upper = { [0] = 9 },
            Norms = { [0] = 1, [1] = 1 },
            Floors = { [0] = 2, [1] = -1 },
        };

        Assert.True(program.SetHessian([1]));
        Assert.False(program.Solve([0], [1, -1]));
    }
}

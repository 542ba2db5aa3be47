using System.Runtime.CompilerServices;

namespace DslOpt.Interior;

/// <summary>How far an iterate is from the optimality conditions, beyond what rounding explains.</summary>
internal readonly struct Errors
{
    private const double Epsilon = 2.2e-16;

    /// <summary>The share of its terms that a force may be left with. Newton's step is no more accurate.</summary>
    private const double ForceAccuracy = 1e-9;

    /// <summary>How many roundings of its terms a row may miss by and still be met exactly.</summary>
    private const double Roundings = 4;

    private readonly double leastProduct, greatestProduct;

    /// <summary>Measures an iterate whose forces are summed.</summary>
    [MethodImpl(Jit.Kernel)]
    public Errors(Iterate iterate, double[] scratch)
    {
        var (point, gradient) = (iterate.Here.Point, iterate.Program.Gradient);
        iterate.Forces.CopyTo(scratch, 0);
        (leastProduct, greatestProduct) = iterate.Barrier.Balance(scratch, point);
        var (dual, costSize) = (0.0, 0.0);
        for (var k = 0; k < scratch.Length; k++)
        {
            var size = iterate.ForceSizes[k];
            dual = double.MaxNative(dual, (Math.Abs(scratch[k]) - (ForceAccuracy * size)) / double.MaxNative(1, size));
            costSize += Math.Abs(gradient[k] * point[k]);
        }

        var (primal, rowSizes, weighted) = (0.0, 0.0, 0.0);
        var sizes = iterate.Sizes.AsSpan(iterate.Program.Variables);
        for (var i = 0; i < sizes.Length; i++)
        {
            primal = double.MaxNative(primal, Math.Abs(iterate.Here.Residuals[i]) - (Roundings * Epsilon * sizes[i]));
            rowSizes += sizes[i];
            weighted += sizes[i] * Math.Abs(iterate.Multipliers[i]);
        }

        Dual = dual;
        Primal = primal;
        CostSize = costSize;
        ViolationNoise = Roundings * Epsilon * rowSizes;
        CostNoise = (50 * Epsilon * (Math.Abs(iterate.Here.Cost) + costSize)) + (Epsilon * weighted);
    }

    /// <summary>The largest force that nothing balances, as a share of its terms if they are large.</summary>
    public double Dual { get; }

    /// <summary>The largest residual.</summary>
    public double Primal { get; }

    /// <summary>What the cost would change by if each variable changed by its own size. An offset plays no part in it.</summary>
    public double CostSize { get; }

    public double CostNoise { get; }

    public double ViolationNoise { get; }

    /// <summary>The largest error for a given weight of the barrier.</summary>
    public double At(double weight) => Math.Max(Math.Max(Dual, Primal), Math.Max(greatestProduct - weight, weight - leastProduct));
}

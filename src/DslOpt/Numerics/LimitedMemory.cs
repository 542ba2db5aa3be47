namespace DslOpt;

/// <summary>The inverse Hessian of L-BFGS: the last few steps and gradient changes, applied by the two-loop recursion.</summary>
internal sealed class LimitedMemory
{
    private const int Length = 12;

    private readonly List<(double[] Step, double[] Change, double Product)> pairs = [];
    private readonly double[] shares = new double[Length];

    public bool IsEmpty => pairs.Count == 0;

    public void Clear() => pairs.Clear();

    /// <summary>Copies a pair, unless it shows no positive curvature.</summary>
    public void Add(double[] step, double[] change)
    {
        var product = Dense.Dot(step, change);
        if (!(product > 1e-12 * Dense.Norm(step) * Dense.Norm(change)))
        {
            return;
        }

        var (s, y, _) = pairs.Count == Length ? pairs[0] : (new double[step.Length], new double[step.Length], 0);
        pairs.RemoveRange(0, pairs.Count / Length);
        step.CopyTo(s, 0);
        change.CopyTo(y, 0);
        pairs.Add((s, y, product));
    }

    /// <summary>Multiplies in place. There must be a pair.</summary>
    public void Apply(double[] vector)
    {
        for (var k = pairs.Count - 1; k >= 0; k--)
        {
            shares[k] = Dense.Dot(pairs[k].Step, vector) / pairs[k].Product;
            Dense.Add(vector, -shares[k], pairs[k].Change);
        }

        Dense.Scale(vector, pairs[^1].Product / Dense.Dot(pairs[^1].Change, pairs[^1].Change), vector);
        for (var k = 0; k < pairs.Count; k++)
        {
            Dense.Add(vector, shares[k] - (Dense.Dot(pairs[k].Change, vector) / pairs[k].Product), pairs[k].Step);
        }
    }
}

namespace DslOpt.Suites.Classics;

/// <summary>A function of z = x − o.</summary>
internal abstract class Shiftable : Landscape
{
    public double[] Offset { get; set; } = [];

    protected static double Square(double value) => value * value;

    protected double Z(int i) => X[i] - Offset[i];

    /// <summary>The sum of the penalised functions' u(z, a).</summary>
    protected double PenaltyBeyond(double reach)
    {
        var sum = 0.0;
        for (var i = 0; i < X.Length; i++)
        {
            sum += 100 * Square(Square(Math.Max(Math.Abs(Z(i)) - reach, 0)));
        }

        return sum;
    }
}

using DslOpt.Modelling;

namespace DslOpt.Uncertainty;

/// <summary>
/// One limit of one reading, as a function of the variations that reach it. A point has a coordinate for each of them.
/// </summary>
internal abstract class Demand(Line line, Limit limit, Variation[] inputs)
{
    public Line Line => line;

    public Limit Limit => limit;

    public Variation[] Inputs => inputs;

    public bool HasScatter => Array.Exists(inputs, input => input.IsScatter);

    /// <summary>The actual values of a design at a point.</summary>
    public double[] Actual(double[] design, double[] point)
    {
        double[] actual = [.. design];
        for (var k = 0; k < inputs.Length; k++)
        {
            actual[inputs[k].Slot] += inputs[k].Offset(design[inputs[k].Slot], point[k]);
        }

        return actual;
    }

    /// <summary>−∞ where the class gives NaN or throws.</summary>
    public abstract double Margin(double[] design, double[] point);

    /// <summary>The slopes of the margin along the coordinates, at a point where it is <paramref name="margin"/>.</summary>
    public abstract double[] Slopes(double[] design, double[] point, double margin);

    protected static ArgumentException CannotBeEqual(Line line, string input) => new(
        $"{line.Name} must equal {Settings.Show(line.Spec.Limits[0].Value)} exactly, which it cannot while {input} varies. "
        + "Give it a Tolerance, or AtLeast and AtMost, for the band that it must stay in.");
}

/// <summary>The least margin that was found of a demand at some design.</summary>
/// <param name="Point">Where it is.</param>
/// <param name="Margin">What it is.</param>
/// <param name="Centre">The margin where all coordinates are 0.</param>
/// <param name="Slopes">Those at the point, or at the last one before it.</param>
internal sealed record WorstPoint(double[] Point, double Margin, double Centre, double[] Slopes)
{
    public bool Holds => Margin >= 0;

    /// <summary>The margin that the variations take away, or 0 if that is no number.</summary>
    public double Drop => double.IsFinite(Centre - Margin) ? Math.Max(0, Centre - Margin) : 0;

    /// <summary>The margin that a coordinate takes away, to first order.</summary>
    public double DropAlong(int coordinate) => -Slopes[coordinate] * Point[coordinate] is > 0 and < double.MaxValue and var drop ? drop : 0;
}

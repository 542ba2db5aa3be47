namespace DslOpt;

/// <summary>The offsets of up to two probes from a point, for a slope by differences. An offset of 0 is no probe.</summary>
internal readonly record struct Stencil(double Near, double Far)
{
    /// <summary>What the rise at each probe adds to the slope of the line or the parabola through the point and its probes.</summary>
    public (double Near, double Far) Weights
    {
        get
        {
            if (Near == 0)
            {
                return (0, Far != 0 ? 1 / Far : 0);
            }

            return Far == 0 || Near == Far ? (1 / Near, 0) : (Far / (Near * (Far - Near)), -Near / (Far * (Far - Near)));
        }
    }

    /// <summary>A step to each side where there is room, and else one and two to the roomier side.</summary>
    public static Stencil Within(double step, double roomBelow, double roomAbove)
    {
        if (step <= Math.Min(roomBelow, roomAbove))
        {
            return new(step, -step);
        }

        var signed = roomAbove >= roomBelow ? Math.Min(step, roomAbove / 2) : -Math.Min(step, roomBelow / 2);
        return new(signed, 2 * signed);
    }

    /// <summary>The slope of each value. A probe that failed, or that has other values than the point, is null.</summary>
    public double[] Slopes(double[] here, double[]? atNear, double[]? atFar)
    {
        var (near, far) = new Stencil(atNear is null ? 0 : Near, atFar is null ? 0 : Far).Weights;
        (atNear, atFar) = (atNear ?? here, atFar ?? here);
        var slopes = new double[here.Length];
        for (var i = 0; i < slopes.Length; i++)
        {
            slopes[i] = (near * (atNear[i] - here[i])) + (far * (atFar[i] - here[i]));
        }

        return slopes;
    }
}

namespace DslOpt.Local;

/// <summary>The usual size of the cost and of each margin, from a few evaluated points. It ignores their offsets.</summary>
internal sealed class Spreads
{
    /// <summary>The finite points, best first.</summary>
    public List<Sample> Points { get; } = [];

    /// <summary>The distance between the quartiles of the costs, or 0.</summary>
    public double OfCost { get; private set; }

    /// <summary>That spread, or 1 where there is none.</summary>
    public double CostScale => OfCost > 0 ? OfCost : 1;

    public double OfMargin(int row) => BetweenQuartiles(point => point.Margins[row]);

    public void Learn(List<Sample> samples)
    {
        foreach (var sample in samples)
        {
            if (sample.IsFinite)
            {
                Points.Insert(PlaceOf(sample), sample);
            }
        }

        OfCost = Points.Count > 0 ? BetweenQuartiles(point => point.Cost) : 0;
    }

    private int PlaceOf(Sample sample)
    {
        var place = 0;
        while (place < Points.Count && !sample.Outcome.Beats(Points[place].Outcome))
        {
            place++;
        }

        return place;
    }

    private double BetweenQuartiles(Func<Sample, double> valueOf)
    {
        var values = new double[Points.Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = valueOf(Points[i]);
        }

        Array.Sort(values);
        var spread = values[3 * values.Length / 4] - values[values.Length / 4];
        return double.IsFinite(spread) ? spread : 0;
    }
}

namespace DslOpt.Discrete;

/// <summary>The best designs that a search has met, one for each cost, and the work that it has done around each.</summary>
internal sealed class DesignPool
{
    /// <summary>Costs that differ by no more than this share are one optimum, but for choices that do not matter.</summary>
    public const double Sameness = 1e-5;

    private const int Capacity = 80;

    /// <summary>A design's share of the work falls as this power of its rank.</summary>
    private const double Preference = 0.4;

    /// <summary>Each begins as if it had had these steps, so that of new designs the better goes first.</summary>
    private const long FirstSteps = 3_000_000;

    private readonly List<Entry> entries = [];

    public bool IsEmpty => entries.Count == 0;

    /// <summary>A design must cost less to be kept.</summary>
    public double Cutoff => entries.Count < Capacity ? double.PositiveInfinity : entries[^1].Cost;

    /// <summary>The design that is furthest behind its share of the work.</summary>
    public Entry Due => entries.Index().MinBy(entry => Math.Pow(entry.Index + 1, Preference) * entry.Item.Steps).Item;

    public void Add(double[] design, double cost)
    {
        if (entries.Find(entry => Math.Abs(entry.Cost - cost) <= Sameness * Math.Abs(cost)) is { } twin)
        {
            twin.Design = design;
            return;
        }

        entries.Insert(entries.Count(entry => entry.Cost < cost), new(cost) { Design = design });
        entries.RemoveRange(Math.Min(Capacity, entries.Count), Math.Max(0, entries.Count - Capacity));
    }

    internal sealed class Entry(double cost)
    {
        public double Cost => cost;

        public required double[] Design { get; set; }

        public long Steps { get; set; } = FirstSteps;
    }
}

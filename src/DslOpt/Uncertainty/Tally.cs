namespace DslOpt.Uncertainty;

/// <summary>What samples of the scatter showed of one design.</summary>
/// <param name="lines">The number of lines.</param>
/// <param name="allowedRate">The share of the samples in which a line may fail.</param>
internal sealed class Tally(int lines, double allowedRate)
{
    /// <summary>The margins of this many samples are kept for charts, of up to so many lines.</summary>
    public const int KeptSamples = 4000, MostKeptLines = 200;

    /// <summary>With this many failures to expect, a rate is known to 3 %, which is better than the first-order estimate.</summary>
    private const double DecisiveFailures = 1000;

    /// <summary>A design that just meets its reliability is this many standard errors off once in 30,000 checks.</summary>
    private const double RefutingExcess = 4;

    // In standard errors: worth a first correction, and worth any.
    private const double NotableExcess = 2;
    private const double ClearExcess = 3;

    /// <summary>The normal quantile of the 95 % confidence limits.</summary>
    private const double Confidence = 1.96;

    public long Count { get; set; }

    /// <summary>The samples in which any line fails.</summary>
    public long Rejects { get; set; }

    public long[] Failures { get; } = new long[lines];

    /// <summary>The first failure in which the class threw.</summary>
    public Exception? Thrown { get; set; }

    /// <summary>For each of the first samples, each line's margin.</summary>
    public List<double[]> Margins { get; } = [];

    /// <summary>By the number of each line that failed, of the first few that did.</summary>
    public Dictionary<int, Blame> Blames { get; } = [];

    public double AllowedRate => allowedRate;

    public double Yield => 1 - ((double)Rejects / Count);

    public bool IsDecisive => Count * allowedRate >= DecisiveFailures;

    public bool KeepsMore => Margins.Count < KeptSamples && lines <= MostKeptLines;

    public double RateOf(Line line) => (double)Failures[line.Number] / Count;

    /// <summary>
    /// By how many standard errors a line fails more often than it may. One failure is allowed for, as rare counts are skewed.
    /// </summary>
    public double Excess(Line line) =>
        (Failures[line.Number] - 1 - (Count * allowedRate)) / Math.Sqrt(Count * allowedRate * (1 - allowedRate));

    /// <summary>
    /// Where few failures are expected, as in a run that was stopped, the normal approximation would refute one of many lines by chance.
    /// Poisson's deviance does not.
    /// </summary>
    public bool Refutes(Line line)
    {
        var (failures, expected) = (Failures[line.Number], Count * allowedRate);
        var deviance = 2 * ((failures * Math.Log(failures / expected)) - (failures - expected));
        return Excess(line) > RefutingExcess && (expected >= 1 || deviance > (RefutingExcess * RefutingExcess) + (2 * Math.Log(lines)));
    }

    public bool IsTooOften(Line line, bool isStrict) =>
        IsDecisive ? Excess(line) > (isStrict ? NotableExcess : ClearExcess) : Refutes(line);

    public bool IsTooRare(Line line, bool isStrict) => Excess(line) < -(isStrict && IsDecisive ? NotableExcess : ClearExcess);

    /// <summary>An earlier design of the run may have failed more often, and so have shown better how.</summary>
    public void KeepFullerBlames(Tally earlier)
    {
        foreach (var (line, blame) in earlier.Blames.Where(pair => Blames.GetValueOrDefault(pair.Key)?.Count is null or < Blame.Enough))
        {
            Blames[line] = blame.Count > (Blames.GetValueOrDefault(line)?.Count ?? 0) ? blame : Blames[line];
        }
    }

    /// <summary>Wilson's 95 % limits for the share of so many of the samples.</summary>
    public (double Low, double High) LimitsOf(long hits)
    {
        var square = Confidence * Confidence;
        var middle = (hits + (square / 2)) / (Count + square);
        var half = Confidence * Math.Sqrt((hits * (1 - ((double)hits / Count))) + (square / 4)) / (Count + square);
        return (hits == 0 ? 0 : middle - half, hits == Count ? 1 : middle + half);
    }

    /// <summary>Counts a sample, given each line's margin.</summary>
    public void Add(double[] margins)
    {
        var fails = false;
        for (var line = 0; line < margins.Length; line++)
        {
            Failures[line] += margins[line] < 0 ? 1 : 0;
            fails |= margins[line] < 0;
        }

        Count++;
        Rejects += fails ? 1 : 0;
        if (KeepsMore)
        {
            Margins.Add([.. margins]);
        }
    }
}

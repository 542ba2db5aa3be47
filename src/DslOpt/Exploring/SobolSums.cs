namespace DslOpt.Exploring;

/// <summary>
/// Sobol's indices of one output, by the estimators (b) and (f) in table 2 of Saltelli and others, "Variance based sensitivity analysis
/// of model output". A sample is two designs A and B, and A with each input in turn taken from B. Errors come from leaving out each group.
/// </summary>
internal sealed class SobolSums(int inputs)
{
    public const int Groups = 8;

    /// <summary>An output whose standard deviation is below this share of its size varies by rounding alone.</summary>
    private const double Rounding = 1e-14;

    private readonly Sums[] groups = [.. Enumerable.Range(0, Groups).Select(_ => new Sums(inputs))];

    /// <summary>Taken off every value, so that a large offset costs no digits.</summary>
    private double origin = double.NaN;

    public bool IsConstant => Pooled(leftOut: -1) is var all && all.Count > 1 && !Varies(all);

    /// <param name="group">The sample's.</param>
    /// <param name="a">The output at A.</param>
    /// <param name="b">At B, or null in a screening.</param>
    /// <param name="mixed">At each mixed design.</param>
    public void Add(int group, double a, double? b, ReadOnlySpan<double> mixed)
    {
        var sums = groups[group];
        AddToVariance(sums, a);
        foreach (var value in b is { } other ? [other] : mixed)
        {
            AddToVariance(sums, value);
        }

        for (var i = 0; i < inputs; i++)
        {
            var (change, atB) = (mixed[i] - a, b - origin ?? 0);
            if (double.IsFinite(change + atB))
            {
                sums.Pairs[i]++;
                sums.Changes[i] += change;
                sums.SquaredChanges[i] += change * change;
                sums.Products[i] += atB * change;
            }
        }
    }

    /// <summary>For each input, the first-order index and the total one, each with its standard error. NaN without enough values.</summary>
    public IEnumerable<(Estimate Alone, Estimate Total)> Indices()
    {
        var all = Pooled(leftOut: -1);
        var others = Enumerable.Range(0, Groups).Where(group => groups[group].Count > 0).Select(Pooled).ToList();
        Estimate Of(Func<Sums, double> share)
        {
            double Index(Sums sums) => sums.Count < 2 ? double.NaN : Varies(sums) ? share(sums) / sums.Variance : 0;

            var without = others.ConvertAll(Index);
            var mean = without.DefaultIfEmpty().Average();
            var error = Math.Sqrt((without.Count - 1.0) / without.Count * without.Sum(index => Math.Pow(index - mean, 2)));
            return new(Math.Clamp(Index(all), 0, 1), error);
        }

        return Enumerable.Range(0, inputs).Select(i => (
            Of(sums => (sums.Products[i] - (sums.Mean * sums.Changes[i])) / sums.Pairs[i]),
            Of(sums => sums.SquaredChanges[i] / (2 * sums.Pairs[i]))));
    }

    private bool Varies(Sums sums) => !(sums.Variance <= Math.Pow(Rounding * origin, 2));

    private void AddToVariance(Sums sums, double value)
    {
        if (double.IsFinite(value))
        {
            origin = double.IsNaN(origin) ? value : origin;
            sums.Count++;
            sums.Values += value - origin;
            sums.Squares += (value - origin) * (value - origin);
        }
    }

    private Sums Pooled(int leftOut)
    {
        var pooled = new Sums(inputs);
        foreach (var sums in groups.Where((_, group) => group != leftOut))
        {
            (pooled.Count, pooled.Values, pooled.Squares) =
                (pooled.Count + sums.Count, pooled.Values + sums.Values, pooled.Squares + sums.Squares);
            Dense.Add(pooled.Pairs, 1, sums.Pairs);
            Dense.Add(pooled.Changes, 1, sums.Changes);
            Dense.Add(pooled.SquaredChanges, 1, sums.SquaredChanges);
            Dense.Add(pooled.Products, 1, sums.Products);
        }

        return pooled;
    }

    internal readonly record struct Estimate(double Value, double Error);

    private sealed class Sums(int inputs)
    {
        public double Count { get; set; }

        public double Values { get; set; }

        public double Squares { get; set; }

        public double[] Pairs { get; } = new double[inputs];

        public double[] Changes { get; } = new double[inputs];

        public double[] SquaredChanges { get; } = new double[inputs];

        public double[] Products { get; } = new double[inputs];

        public double Mean => Values / Count;

        public double Variance => (Squares - (Count * Mean * Mean)) / (Count - 1);
    }
}

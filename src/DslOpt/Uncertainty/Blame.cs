using DslOpt.Modelling;

namespace DslOpt.Uncertainty;

/// <summary>
/// Which scatters the failing samples of a line owe their failure to. The square of a standard coordinate has the mean 1, and among
/// failures it has more by that input's share of the squared distance, however many ways to fail there are.
/// </summary>
internal sealed class Blame(Variation[] scatters)
{
    /// <summary>So many failures give a share to about a percent.</summary>
    public const int Enough = 1000;

    private const int Fewest = 15;

    /// <summary>An input's excess must be so many standard errors to count.</summary>
    private const double Significance = 2;

    /// <summary>The samples refute a first-order account that they bear out by less than this share.</summary>
    private const double LeastAgreement = 0.5;

    private readonly double[] squares = new double[scatters.Length];
    private long samples;

    public int Count { get; private set; }

    /// <param name="coordinateOf">The standard coordinate of each scatter in a failing sample.</param>
    /// <param name="samplesSoFar">Failing or not.</param>
    public void Add(Func<int, double> coordinateOf, long samplesSoFar)
    {
        (Count, samples) = (Count + 1, samplesSoFar);
        for (var k = 0; k < squares.Length; k++)
        {
            squares[k] += Math.Pow(coordinateOf(k), 2);
        }
    }

    /// <summary>The sampled shares, if they refute those of the worst points. Else null, since those are the more precise.</summary>
    public Dictionary<Variation, double>? InPlaceOf(Dictionary<Variation, double> firstOrder)
    {
        var ofScatter = firstOrder.Where(share => share.Key.IsScatter).Sum(share => share.Value);
        if (Count < Fewest || ofScatter == 0)
        {
            return null;
        }

        var excesses = scatters.Zip(squares, (input, sum) => (Input: input, Excess: (sum / Count) - 1)).ToList();
        double ShareOf(Variation input) => firstOrder.GetValueOrDefault(input) / ofScatter;
        var distance = Gauss.Distance(Math.Min(0.5, (double)Count / samples));
        var expected = distance * distance * scatters.Sum(input => ShareOf(input) * ShareOf(input));
        var isBorneOut = excesses.Sum(pair => ShareOf(pair.Input) * pair.Excess) >= LeastAgreement * expected;
        excesses.RemoveAll(pair => pair.Excess < Significance * Math.Sqrt(2.0 / Count));
        var total = excesses.Sum(pair => pair.Excess);
        return isBorneOut || total == 0
            ? null
            : firstOrder.Where(share => !share.Key.IsScatter)
                .Concat(excesses.Select(pair => KeyValuePair.Create(pair.Input, ofScatter * pair.Excess / total))).ToDictionary();
    }
}

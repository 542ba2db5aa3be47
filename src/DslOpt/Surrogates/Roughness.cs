using DslOpt.Modelling;

namespace DslOpt.Surrogates;

/// <summary>
/// How rough a black box is, from the differences of a few evaluations along a short line, after Moré and Wild, "Estimating
/// computational noise". The higher differences of a smooth output die away; those of a rough one do not.
/// </summary>
/// <param name="Output">The name of the roughest output.</param>
/// <param name="Share">Its standard deviation as a share of its size.</param>
/// <param name="OfCost">The standard deviation of the cost, in its own units.</param>
/// <param name="IsNoise">One design gave different values twice in a row.</param>
internal sealed record Roughness(string Output, double Share, double OfCost, bool IsNoise)
{
    /// <summary>
    /// The spacing along the line, as a share of the ranges: long enough to cross a change of mesh or of a printed digit.
    /// </summary>
    private const double Spacing = 3e-3;

    /// <summary>A smaller share than this is the rounding of a long computation.</summary>
    private const double LeastShare = 1e-9;

    /// <summary>Differences die away if each order is below this share of the one before. Those of a scatter nearly double.</summary>
    private const double Decay = 0.5;

    /// <summary>The slope of a smooth output whose differences do not die away grows at least so many times along the line.</summary>
    private const double SteepGrowth = 4;

    // The sums of the squared weights of a third difference (1, 3, 3, 1) and of a fourth (1, 4, 6, 4, 1).
    private const double ThirdVariance = 20;
    private const double FourthVariance = 70;

    /// <summary>A scatter may pass for smooth on one line by chance, so it is given two to show again.</summary>
    private const int ConfirmingLines = 2;

    // A variable's own range is so many times its size, or 1. One that is under the share of its bounds' lies in a wide box.
    private const double OwnSizes = 10;
    private const double WideShare = 0.5;

    private const int Steps = 4;

    public string Note => $"{Output} is {(IsNoise ? "noisy" : "rough")} by about {Percent} % of its size"
        + (IsNoise ? ": one design gives different values." : ": designs next to each other scatter by that much.");

    /// <summary>To one digit, but with no exponent for the tens.</summary>
    private string Percent => NumberText.Number(NumberText.Rounded(100 * Share, 1), "G3");

    /// <returns>
    /// Null if every output is smooth. Another line must confirm what the first one found, since one kink looks rough too.
    /// </returns>
    public static Roughness? Measure(Sampler sampler, Observation start, List<Observation> seen) =>
        Measure(sampler, start, seen, [.. start.Unit.Select(_ => 1.0)]);

    /// <summary>
    /// In a box far wider than a design, a smooth output may turn within one spacing. On lines to the design's own scale it does not.
    /// </summary>
    public static bool FadesAtScaleOf(Sampler sampler, Observation design)
    {
        var point = new double[design.Unit.Length];
        sampler.Box.ToPoint(design.Unit, point);
        double[] shares = [.. sampler.Box.Axes.Zip(point, (axis, place) => axis.IsDiscrete ? 1
            : Math.Min(1, OwnSizes * Math.Max(1, axis.IsPlain ? Math.Abs(place) : 0) / (axis.Upper - axis.Lower)))];
        return shares.Min() < WideShare
            && Enumerable.Range(0, ConfirmingLines).All(_ => Measure(sampler, design, [design], shares) is null);
    }

    /// <inheritdoc cref="Measure(Sampler, Observation, List{Observation})"/>
    private static Roughness? Measure(Sampler sampler, Observation start, List<Observation> seen, double[] shares)
    {
        var first = Deviations(sampler, start, seen, shares);
        if (first is null || !Array.Exists(first, deviation => deviation > 0))
        {
            return null;
        }

        var confirmed = new double[first.Length];
        for (var line = 0; line < ConfirmingLines && confirmed.Max() == 0; line++)
        {
            var next = Deviations(sampler, LastOf(seen), seen, shares) ?? first;
            confirmed = [.. first.Zip(next, (a, b) => a > 0 && b > 0 ? Math.Sqrt(((a * a) + (b * b)) / 2) : 0)];
        }

        return Of(sampler, LastOf(seen), confirmed, seen);
    }

    /// <summary>What a model's smoothing has found, or null. It costs no evaluation but the two that tell noise from roughness.</summary>
    public static Roughness? Of(Sampler sampler, Observation place, double[] deviations, List<Observation> seen)
    {
        var shares = deviations.Select((deviation, output) => deviation / SizeOf(output, deviation, place, seen)).ToArray();
        var roughest = Array.IndexOf(shares, shares.Max());
        if (!(shares[roughest] > LeastShare))
        {
            return null;
        }

        var name = roughest == 0 ? sampler.Search.Model.Objectives[0].Label.Name : sampler.Outputs[roughest - 1].Constraint.Label.Name;
        return new(name, shares[roughest], deviations[0], IsNoisy(sampler, place.Unit));
    }

    private static Observation LastOf(List<Observation> seen) => seen.FindLast(other => !other.HasFailed)!;

    /// <summary>One after the other, so that neither a race nor a value left over from another design passes for noise.</summary>
    private static bool IsNoisy(Sampler sampler, double[] design) =>
        sampler.Observe([design], sampler.NewKeys(1)) is [{ HasFailed: false } once]
        && sampler.Observe([design], sampler.NewKeys(1)) is [{ HasFailed: false } again]
        && once.Values.Zip(again.Values).Any(pair => Math.Abs(pair.First - pair.Second) > LeastShare * Math.Abs(pair.First));

    /// <summary>A constraint's value may be near 0, and so may a cost that is all scatter. Their usual size then stands for it.</summary>
    private static double SizeOf(int output, double deviation, Observation place, List<Observation> seen)
    {
        var sizes = seen.Where(other => !other.HasFailed).Select(other => Math.Abs(other.Values[output])).Order().ToArray();
        var (here, usual) = (Math.Abs(place.Values[output]), sizes[sizes.Length / 2]);
        return (output == 0 && here > deviation ? here : Math.Max(here, Math.Max(usual, deviation))) + double.Epsilon;
    }

    /// <returns>Each output's deviation, 0 for a smooth one; null if the line could not be evaluated.</returns>
    private static double[]? Deviations(Sampler sampler, Observation start, List<Observation> seen, double[] shares)
    {
        var random = sampler.Search.Random;
        var direction = start.Unit
            .Select((share, j) => sampler.Box.Axes[j].IsDiscrete ? 0 : (share < 0.5 ? Spacing : -Spacing) * random.NextDouble(0.5, 1))
            .Zip(shares, (spacing, share) => spacing * share)
            .ToArray();
        var designs = Enumerable.Range(1, Steps).Select(step => start.Unit.Select((share, j) => share + (step * direction[j])).ToArray());
        List<Observation> line = [start, .. sampler.Observe([.. designs])];
        seen.AddRange(line[1..]);
        if (line.Count <= Steps || line.Exists(point => point.HasFailed))
        {
            return null;
        }

        return [.. Enumerable.Range(0, start.Values.Length).Select(output => DeviationOf([.. line.Select(point => point.Values[output])]))];
    }

    private static double DeviationOf(double[] values)
    {
        var firsts = Differences(values);
        var seconds = Differences(firsts);
        var thirds = Differences(seconds);
        var (second, third, fourth) = (Dense.MaxAbs(seconds), Dense.MaxAbs(thirds), Dense.MaxAbs(Differences(thirds)));

        // The one fourth difference of a scatter is small by chance on one line in twelve, so the third ones must fall too.
        var thirdsFall = third < Decay * second;
        if (thirdsFall && fourth < Decay * third)
        {
            return 0;
        }

        // Those of a steep output do not fall either, as in a box that is far too wide, but they keep their signs and its slope grows.
        var isSteepening = Dense.MaxAbs(firsts) > SteepGrowth * firsts.Min(Math.Abs);
        if (!thirdsFall && isSteepening && HasOneSign(firsts) && HasOneSign(seconds) && HasOneSign(thirds))
        {
            return 0;
        }

        var deviation = Math.Max(fourth / Math.Sqrt(FourthVariance), thirdsFall ? 0 : third / Math.Sqrt(ThirdVariance));
        var size = Dense.MaxAbs(values) + ((values.Max() - values.Min()) / Spacing);
        return deviation <= LeastShare * size ? 0 : deviation;
    }

    private static bool HasOneSign(double[] values) => values.Min() > 0 || values.Max() < 0;

    private static double[] Differences(double[] values) => [.. values.Skip(1).Zip(values, (next, value) => next - value)];
}

using DslOpt.Evaluation;
using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Uncertainty;

/// <summary>The sentences that say how a design stands to its tolerances and scatter.</summary>
internal sealed class Findings(Standing standing)
{
    private const int MostLines = 6;
    private const int MostInputs = 3;

    /// <summary>An input with a smaller share of a margin's drop is not named.</summary>
    private const double LeastShare = 0.05;

    /// <summary>The share by which a tolerance is tightened in the advice.</summary>
    private const double Tightening = 0.1;

    private readonly UncertainModel model = standing.Model;

    public IEnumerable<string> OfDesign() => [.. OfTolerances(), .. OfSamples(), .. OfLines()];

    /// <summary>What robustness costs against the nominal optimum, and where to win it back.</summary>
    public IEnumerable<string> OfPrice(double nominalCost)
    {
        var declared = model.Nominal.Declared;
        var price = Math.Max(0, standing.Cost - nominalCost);
        yield return $"Robustness costs {Change(price, nominalCost)} against the nominal optimum, "
            + $"{Number(declared.SwapSign(nominalCost))}.";

        var weights = standing.Prices?.OfDemands.Select(Math.Abs).ToArray();
        var isPriced = weights is not null && double.IsFinite(weights.Sum()) && weights.Sum() > 0;
        var gains = Gains(isPriced ? weights! : [.. standing.Worst.Select(WeightWithoutPrice)]);
        if (price > 0 && gains is [var (best, gain), ..])
        {
            var amount = isPriced ? $": {Percent(Tightening)} less would gain about {Number(Tightening * gain, "G3")}" : "";
            yield return $"The {(best.IsScatter ? "scatter" : "tolerance")} of {model.NameOf(best)} is most worth tightening{amount}.";
        }
    }

    /// <summary>Without prices, the demands nearest to their limits count most.</summary>
    private static double WeightWithoutPrice(WorstPoint worst) => worst.Drop > 0 ? worst.Drop / (worst.Centre * worst.Centre) : 0;

    private IEnumerable<string> OfTolerances()
    {
        if (!standing.Holds || model.HasScatter)
        {
            yield break;
        }

        var names = standing.Unproved.Select(demand => demand.Line.Name).Distinct().ToList();
        var more = names.Count > MostLines ? $" and {names.Count - MostLines} more" : "";
        yield return names.Count == 0 ? "The constraints are shown at their worst, and are proved to hold across the tolerances."
            : model.IsFormulas
                ? $"The constraints are shown at the worst points found. Not proved for {string.Join(", ", names.Take(MostLines))}{more}."
            : "The constraints are shown at the worst points found within the tolerances. For a black box that cannot be proved.";
    }

    private List<string> OfSamples()
    {
        if (standing.Tally is not { } tally)
        {
            return model.HasScatter ? ["The scatter was not sampled, so the reliability is a first-order estimate."] : [];
        }

        var (low, high) = tally.LimitsOf(tally.Rejects);
        List<string> sentences =
        [
            $"Yield {Percent(tally.Yield, "G5")} (95 % limits {Percent(1 - high, "G5")} to {Percent(1 - low, "G5")}) in "
                + $"{Number(tally.Count, "N0")} "
            + $"samples. Each constraint may fail {Percent(tally.AllowedRate)} of the time, and is shown at that point of its scatter.",
        ];
        if (!tally.IsDecisive)
        {
            sentences.Add("So few samples can refute the first-order estimate of the reliability, but not confirm it.");
        }

        if (tally.Thrown is { } failure)
        {
            sentences.Add(
                $"A sample counts as failed where the class throws. The first threw {RecordedFailure.NameOf(failure)}: {failure.Message}");
        }

        return sentences;
    }

    private IEnumerable<string> OfLines()
    {
        var tally = standing.Tally;
        var notable = model.Lines.Where(line => standing.IsTight(line) || tally?.Failures[line.Number] > 0)
            .OrderByDescending(line => tally?.Failures[line.Number] ?? 0).ThenBy(line => standing.MarginOf(line) >= 0);
        foreach (var line in notable.Take(MostLines))
        {
            if (standing.TightestOf(line) is var (demand, worst) && Causes(demand, worst) is { Length: > 0 } causes)
            {
                yield return $"{line.Name} {StateOf(line, worst)}, mostly through {causes}.";
            }
        }
    }

    private string StateOf(Line line, WorstPoint worst)
    {
        var undefined = double.IsNegativeInfinity(worst.Margin) ? ", and gives NaN or throws at its worst point" : "";
        if (standing.Tally is not { } tally)
        {
            return (worst.Holds ? "reaches its limit" : "fails") + undefined;
        }

        var (low, high) = tally.LimitsOf(tally.Failures[line.Number]);
        return $"fails {Percent(tally.RateOf(line))} of the time ({Percent(low)} to {Percent(high)}){undefined}";
    }

    /// <summary>Each input's share of the drop or, at a worst point where the slopes vanish, of the way there.</summary>
    private string Causes(Demand demand, WorstPoint worst)
    {
        double[] parts = [.. demand.Inputs.Select((_, k) => worst.DropAlong(k))];
        var areSlopesTelling = worst.Drop > 0 && parts.Sum() > LeastShare * worst.Drop;
        parts = areSlopesTelling ? parts : Array.ConvertAll(worst.Point, coordinate => coordinate * coordinate);
        var total = parts.Sum();
        var largest = demand.Inputs.Zip(parts).OrderByDescending(pair => pair.Second).Take(MostInputs)
            .Where((pair, rank) => pair.Second > 0 && (rank == 0 || pair.Second > LeastShare * total));
        return string.Join(", ", largest.Select(pair => $"{model.NameOf(pair.First)} ({Percent(pair.Second / total, "F0")})"));
    }

    private List<(Variation Input, double Gain)> Gains(double[] weights)
    {
        var terms = model.Demands.SelectMany((demand, number) =>
            demand.Inputs.Select((input, k) => (Input: input, Gain: weights[number] * standing.Worst[number].DropAlong(k))));
        var sums = terms.GroupBy(term => term.Input).Select(group => (Input: group.Key, Gain: group.Sum(term => term.Gain)));
        return [.. sums.Where(sum => sum.Gain > 0).OrderByDescending(sum => sum.Gain)];
    }
}

using DslOpt.Evaluation;
using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Uncertainty;

/// <summary>The sentences that say how a design stands to its tolerances and scatter.</summary>
internal sealed class Findings(Standing standing)
{
    private const int MostLines = 6;

    /// <summary>The share by which a tolerance is tightened in the advice.</summary>
    private const double Tightening = 0.1;

    private readonly UncertainModel model = standing.Model;
    private readonly Causes causes = new(standing);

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
        if (price > 0 && causes.Ranked(gains) is [var (name, gain, input), ..])
        {
            var amount = isPriced ? $": {Percent(Tightening)} less would gain about {Number(Tightening * gain, "G3")}" : "";
            yield return $"The {(input.IsScatter ? "scatter" : "tolerance")} of {name} is most worth tightening{amount}.";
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
            if (standing.TightestOf(line) is var (_, worst) && causes.Describe(line) is { Length: > 0 } inputs)
            {
                yield return $"{line.Name} {StateOf(line, worst)}, mostly through {inputs}.";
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

    /// <summary>What each line's variations cost, shared among its inputs as the blame is.</summary>
    private Dictionary<Variation, double> Gains(double[] weights)
    {
        double CostOf(int demand) =>
            weights[demand] * model.Demands[demand].Inputs.Select((_, k) => standing.Worst[demand].DropAlong(k)).Sum();

        return Causes.Sum(
            from line in model.Lines
            let cost = causes.DemandsOf(line).Sum(CostOf)
            where cost > 0
            from share in causes.SharesOf(line)
            select (share.Key, cost * share.Value));
    }
}

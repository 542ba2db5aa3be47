using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Uncertainty;

/// <summary>Shares the blame for a line among its inputs, over all the ways in which it fails.</summary>
internal sealed class Causes(Standing standing)
{
    private const int MostNamed = 3;

    /// <summary>An input with a smaller share is not named.</summary>
    private const double LeastShare = 0.05;

    /// <summary>An element of an array is like the one with most if it has this share of that one's part.</summary>
    private const double Likeness = 0.25;

    /// <summary>Across tolerances, a demand is as tight as the tightest if its margin is within this share of its drop.</summary>
    private const double TieShare = 0.01;

    private readonly UncertainModel model = standing.Model;
    private readonly ILookup<int, int> demandsOfLine = standing.Model.Demands.Index()
        .ToLookup(demand => demand.Item.Line.Number, demand => demand.Index);

    /// <summary>The numbers of a line's demands.</summary>
    public IEnumerable<int> DemandsOf(Line line) => demandsOfLine[line.Number];

    /// <summary>They sum to 1, unless no input has any effect.</summary>
    public Dictionary<Variation, double> SharesOf(Line line)
    {
        var weights = DemandsOf(line).Select(number => (Number: number, Weight: WeightOf(number))).ToList();
        var shares = Sum(weights.SelectMany(demand => PartsOf(demand.Number).Select(part => (part.Input, demand.Weight * part.Share))));
        var total = shares.Values.Sum();
        shares = shares.ToDictionary(share => share.Key, share => share.Value / total);
        return standing.Tally?.Blames.GetValueOrDefault(line.Number)?.InPlaceOf(shares) ?? shares;
    }

    public static Dictionary<Variation, double> Sum(IEnumerable<(Variation Input, double Amount)> parts) =>
        parts.Where(part => part.Amount > 0).GroupBy(part => part.Input, part => part.Amount)
            .ToDictionary(all => all.Key, all => all.Sum());

    /// <summary>The largest amounts first. Many like elements of an array count as one input.</summary>
    public List<(string Name, double Amount, Variation Largest)> Ranked(Dictionary<Variation, double> amounts)
    {
        var ranked = new List<(string Name, double Amount, Variation Largest)>();
        var axes = model.Nominal.Declared.Axes;
        foreach (var ofMember in amounts.GroupBy(amount => (axes[amount.Key.Slot].Variable.Label.Family, amount.Key.IsScatter)))
        {
            var largest = ofMember.MaxBy(amount => amount.Value);
            var alike = ofMember.Where(amount => amount.Value >= Likeness * largest.Value).ToList();
            ranked.AddRange(alike.Count > MostNamed
                ? [($"{alike.Count} elements of {ofMember.Key.Family} alike", alike.Sum(amount => amount.Value), largest.Key)]
                : ofMember.Select(amount => (model.NameOf(amount.Key), amount.Value, amount.Key)));
        }

        return [.. ranked.OrderByDescending(input => input.Amount)];
    }

    public string Describe(Line line) => string.Join(", ", Ranked(SharesOf(line)).Take(MostNamed)
        .Where((input, rank) => rank == 0 || input.Amount > LeastShare).Select(input => $"{input.Name} ({Percent(input.Amount, "F0")})"));

    /// <summary>How often a demand fails, to first order, beside the others of its line.</summary>
    private double WeightOf(int number)
    {
        var (demand, worst) = (model.Demands[number], standing.Worst[number]);
        var tightest = standing.TightestOf(demand.Line)!.Value.Worst;
        if (!demand.HasScatter || worst.Drop == 0 || tightest.Drop == 0)
        {
            return worst.Margin <= tightest.Margin + (TieShare * worst.Drop) ? 1 : 0;
        }

        var reach = Math.Sqrt(worst.Point.Where((_, k) => demand.Inputs[k].IsScatter).Sum(coordinate => coordinate * coordinate));
        return Gauss.Tail(Math.Clamp(reach * worst.Centre / worst.Drop, 0, Variation.FarthestScatter));
    }

    /// <summary>Each input's share of the drop or, at a worst point where the slopes vanish, of the way there.</summary>
    private IEnumerable<(Variation Input, double Share)> PartsOf(int number)
    {
        var (demand, worst) = (model.Demands[number], standing.Worst[number]);
        double[] parts = [.. demand.Inputs.Select((_, k) => worst.DropAlong(k))];
        var areSlopesTelling = worst.Drop > 0 && parts.Sum() > LeastShare * worst.Drop;
        parts = areSlopesTelling ? parts : Array.ConvertAll(worst.Point, coordinate => coordinate * coordinate);
        var total = parts.Sum();
        return demand.Inputs.Zip(parts, (input, part) => (input, part / total));
    }
}

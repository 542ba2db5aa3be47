using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;

namespace DslOpt.Uncertainty;

/// <summary>What a solver found of a design's limits. A price is in the objective's own sign, and NaN where it cannot be trusted.</summary>
/// <param name="OfDemands">For each demand, the sum over its points.</param>
/// <param name="OfLines">For each line, that of its demands and of its nominal limits.</param>
/// <param name="IsActive">For each line.</param>
/// <param name="OfBounds">For each slot.</param>
internal sealed record Prices(double[] OfDemands, double[] OfLines, bool[] IsActive, double[] OfBounds);

/// <summary>How one design stands to its tolerances and scatter.</summary>
internal sealed record Standing
{
    /// <summary>A demand rests on its limit if its margin is within this share of its drop.</summary>
    private const double TightShare = 0.01;

    /// <summary>For each line, the demand with the least margin, or -1.</summary>
    private readonly int[] tightest;

    public Standing(UncertainModel model, Measurement nominal, WorstPoint[] worst)
    {
        Model = model;
        Nominal = nominal;
        Worst = worst;
        NominalMargins = [.. model.Lines.Select(_ => double.PositiveInfinity)];
        NominalValues = new double[model.Lines.Count];
        foreach (var (reading, value) in model.Readings.Zip(model.ValuesOf(nominal)))
        {
            var number = reading.Line.Number;
            NominalMargins[number] = Math.Min(NominalMargins[number], reading.Line.Spec.Limits.Min(limit => limit.Margin(value)));
            NominalValues[number] = value;
        }

        tightest = [.. model.Lines.Select(_ => -1)];
        foreach (var (number, demand) in model.Demands.Index())
        {
            ref var least = ref tightest[demand.Line.Number];
            least = least < 0 || worst[number].Margin < worst[least].Margin ? number : least;
        }

        foreach (var line in model.Lines.Where(line => line.Spec.IsRule && !model.IsFormulas))
        {
            var actual = TightestOf(line) is var (demand, point) ? demand.Actual(Design, point.Point) : Design;
            Comparisons[line] = model.Probe.Recall(actual)?.Readings.Comparisons;
        }
    }

    public UncertainModel Model { get; }

    /// <summary>The readings as the class declares them.</summary>
    public Measurement Nominal { get; }

    public double[] Design => Nominal.Design;

    /// <summary>What a black box noted of its bools at the worst point of each line, where that point was evaluated.</summary>
    public Dictionary<Line, Dictionary<string, Modelling.Comparison>?> Comparisons { get; } = [];

    public double[] NominalMargins { get; }

    public double[] NominalValues { get; }

    /// <summary>One for each demand.</summary>
    public WorstPoint[] Worst { get; }

    public bool IsVerified { get; init; }

    public List<Demand> Unproved { get; init; } = [];

    public Tally? Tally { get; init; }

    public Prices? Prices { get; init; }

    public double Cost => Nominal.HasReadings ? Model.Nominal.Declared.CostOf(Model.Nominal.ObjectivesIn(Nominal)) : double.NaN;

    public bool Holds => Outcome.IsFeasible;

    public Outcome Outcome
    {
        get
        {
            var violation = Model.Lines.Sum(line => Math.Max(0, -MarginOf(line)));
            return double.IsFinite(Cost) ? new(Cost, Math.Min(violation, double.MaxValue)) : Outcome.Worst;
        }
    }

    public (Demand Demand, WorstPoint Worst)? TightestOf(Line line) =>
        tightest[line.Number] is >= 0 and var number ? (Model.Demands[number], Worst[number]) : null;

    /// <summary>Whether a design next to this one does as well at the same worst points. Only formulas are asked.</summary>
    public bool IsMetBy(double[] nearby)
    {
        lock (Model.Demands)
        {
            return Model.IsFormulas
                && Model.Demands.Zip(Worst).All(pair => pair.First.Margin(nearby, pair.Second.Point) >= Math.Min(0, pair.Second.Margin));
        }
    }

    /// <summary>A bool shows its tightest comparison, so it has no price of its own where another one is paid for too.</summary>
    public double? PriceOf(Line line)
    {
        var price = Prices?.OfLines[line.Number];
        var isOneLimit = !line.Spec.IsRule || line.Spec.IsArray || line.Spec.Parts == 1;
        var isShown = tightest[line.Number] is >= 0 and var shown && Prices?.OfDemands[shown] == price;
        return price is null or 0 || isOneLimit || isShown ? price : null;
    }

    public bool IsTight(Line line) => TightestOf(line) is var (_, worst) && worst.Margin <= TightShare * worst.Drop;

    /// <summary>The least margin of a line. Where there are enough samples to tell, they decide its sign.</summary>
    public double MarginOf(Line line)
    {
        var nominal = NominalMargins[line.Number];
        if (TightestOf(line) is not var (demand, worst) || nominal < 0)
        {
            return Math.Min(nominal, TightestOf(line)?.Worst.Margin ?? nominal);
        }

        var margin = Math.Min(nominal, worst.Margin);
        var isSampled = Tally is not null && (Tally.Refutes(line) || (Tally.IsDecisive && demand.HasScatter));
        return isSampled ? Verdict.Settle(!Tally!.Refutes(line), margin) : margin;
    }
}

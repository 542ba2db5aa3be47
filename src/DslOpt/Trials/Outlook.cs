using DslOpt.Algorithms;
using DslOpt.Surrogates;

namespace DslOpt.Trials;

/// <summary>
/// What a fit around one trial says to try next. It stands in for a step of a trust-region method, but remembers no radius: it takes the
/// one at which the gain is surest, by the fit's own errors. So trials may come late, changed, or never.
/// </summary>
internal sealed class Outlook
{
    /// <summary>A step shorter than this share of its radius is the fit's own optimum.</summary>
    private const double Interior = 0.7;

    /// <summary>A price above the multiplier makes the merit's minimum feasible.</summary>
    private const double PriceMarkup = 1.5;

    /// <summary>A gain below this share of the cost, or of its spread if that is less, is worth neither a trial nor a digit.</summary>
    private const double SmallGain = 1e-3;

    /// <summary>Rounding may also cost this share of a step's gain or error.</summary>
    private const double RoundingShare = 0.1;

    // By how many standard errors a design aims inside each limit: the first of a round, the predicted best, and a safe one.
    private const double UsualCaution = 0.5;
    private const double ReportedCaution = 1;
    private const double GreatCaution = 2;

    // As multiples of the surest radius: how far a bold step may go, and one that aims inside the limits.
    private const double BoldReach = 6;
    private const double InsideReach = 1.5;

    // As shares of the ranges: how near trials must surround a settled centre, and how far reals may move to suit a discrete step.
    private const double CoverRadius = 0.05;
    private const double DiscreteReach = 0.3;

    // The least distance of trials that are made for their slopes. Under noise, a short step shows none.
    private const double LeastSpread = 0.02;
    private const double LeastNoisySpread = 0.2;

    /// <summary>Each takes one search on the fit.</summary>
    private const int MostNeighbours = 24;

    /// <summary>As shares of the ranges.</summary>
    private static readonly double[] Radii = [0.005, 0.0125, 0.03, 0.07, 0.15, 0.3, 0.6];

    /// <summary>Where limits leave no room for its caution, a step tries these shares of it.</summary>
    private static readonly double[] Retreats = [1, 0.25, 0.0625];

    private readonly Evidence evidence;
    private readonly UnitBox box;
    private readonly Output[] limits;
    private readonly LocalModel fit;
    private readonly List<Step> ladder = [];
    private readonly double[] expected;
    private readonly Step surest;

    private Outlook(Evidence evidence, JudgedTrial trial, LocalModel fit, double[] leastPrices)
    {
        (this.evidence, box, limits, this.fit, Trial) = (evidence, evidence.Space.Box, evidence.Outputs.Constraints, fit, trial);
        Centre = box.Snapped(trial.Unit);
        Forecast = new(evidence.Space, evidence.Outputs, fit);
        expected = Forecast.At(Centre);
        Climb();
        var multipliers = (ladder.Find(step => step.Proposal.Violation == 0) ?? ladder[^1]).Proposal.Prices;
        Prices = [.. leastPrices.Select((least, k) => Math.Max(least, Forecast.Finite(PriceMarkup * multipliers.ElementAtOrDefault(k))))];
        surest = ladder.MaxBy(SureGainOf)!;
    }

    public JudgedTrial Trial { get; }

    public double[] Centre { get; }

    /// <summary>What a unit of each constraint's violation costs.</summary>
    public double[] Prices { get; }

    public Forecast Forecast { get; }

    public bool IsNoisy => Enumerable.Range(0, fit.Count).Any(fit.IsNoisy);

    /// <summary>Whether the trials around the centre leave nothing more to gain.</summary>
    public bool IsSettled => !IsNoisy && evidence.Violation(Trial.Outputs) == 0
        && ladder.Max(step => GainOf(step) + DoubtOf(step)) < Negligible
        && !Coverage.Gaps(box, Centre, CoverRadius, evidence.Seen.Select(other => other.Unit)).Any();

    private bool HasReals => box.Discretes.Length < box.Dimension;

    private double Negligible => SmallGain * Math.Min(Math.Abs(expected[0]), evidence.CostSpread);

    /// <returns>Null if the trials allow no fit.</returns>
    public static Outlook? Around(Evidence evidence, JudgedTrial trial, ValueKind kind, double[] leastPrices) =>
        evidence.FitAround(evidence.Space.Box.Snapped(trial.Unit), kind) is { IsSound: true } fit
            ? new(evidence, trial, fit, leastPrices)
            : null;

    /// <summary>The outlook around the trial of least merit, which may be just outside a limit. Each fit corrects the prices.</summary>
    public static Outlook? OfLeader(Evidence evidence, ValueKind kind)
    {
        const int MostChanges = 2;
        var outlook = evidence.AllowsFit ? Around(evidence, evidence.Best!, kind, new double[evidence.Outputs.Count]) : null;
        for (var change = 0; change < MostChanges && outlook?.Ranked().First() is { } leader && leader != outlook.Trial; change++)
        {
            outlook = Around(evidence, leader, kind, outlook.Prices) ?? outlook;
        }

        return outlook;
    }

    /// <summary>The trials by merit. Under noise the fit judges them, since the best single one is mostly luck.</summary>
    public IEnumerable<JudgedTrial> Ranked()
    {
        var smoothed = IsNoisy ? fit.Near.Select(near => near.Unit).ToHashSet() : [];
        return evidence.Done.OrderBy(trial => !trial.IsAllowed)
            .ThenBy(trial => Merit(trial.IsAllowed && smoothed.Contains(trial.Unit) ? Forecast.At(trial.Unit) : trial.Outputs));
    }

    /// <summary>The design that it expects most of, with room for its errors at the limits.</summary>
    public double[] PredictedBest()
    {
        var point = Inside(DiscreteStep() is { } other && SureGainOf(other) > SureGainOf(surest) ? other : surest, ReportedCaution);
        return point is null || (evidence.Violation(expected) == 0 && Merit(expected) <= Merit(Forecast.At(point))) ? Centre : point;
    }

    /// <summary>Points that can be set, the most useful first; null for one that came to nothing. Each is worked out on demand.</summary>
    public IEnumerable<double[]?> Candidates(RandomSource random)
    {
        var first = Inside(surest, UsualCaution);
        yield return first;

        if (DiscreteStep() is { } other && GainOf(other) + DoubtOf(other) > GainOf(surest))
        {
            yield return Inside(other, UsualCaution);
        }

        if (ladder.Where(step => step.Radius <= BoldReach * surest.Radius).MaxBy(GainOf) is { } bold && bold != surest)
        {
            yield return Inside(bold, UsualCaution);
        }

        yield return Inside(surest, GreatCaution);

        var neighbours = box.Neighbours(Centre).Where(_ => !HasReals).OrderBy(point => Merit(Forecast.At(point)));
        foreach (var neighbour in neighbours)
        {
            yield return evidence.Realise(neighbour, slack: 0);
        }

        // The next centre is likely the first design, so the others prepare the slopes there, ever further out.
        var next = first ?? Centre;
        for (var reach = Math.Max(UnitBox.Distance(next, Centre) / 2, IsNoisy ? LeastNoisySpread : LeastSpread); reach < 1; reach *= 2)
        {
            var gaps = Coverage.Gaps(box, next, reach, evidence.Seen.Select(seen => seen.Unit));
            foreach (var point in gaps.Concat(Coverage.Spread(box, next, reach, 2 * box.Dimension, random)))
            {
                yield return evidence.Realise(point, reach / 4);
            }
        }
    }

    /// <summary>An equality has no inside, so it may be missed by the buffer.</summary>
    private static bool Meets(Output limit, double value, double buffer) => limit.Constraint.IsEquality
        ? limit.ViolationOf(value) <= buffer
        : limit.Aim(buffer) is var (lower, upper) && value >= lower && value <= upper;

    /// <summary>The cost with each violation at its price.</summary>
    private double Merit(double[] outputs) => outputs[0]
        + limits.Select((limit, k) => limit.ViolationOf(outputs[k + 1]) is not 0 and var excess ? Prices[k + 1] * excess : 0).Sum();

    /// <summary>Widens the radius until the fit's optimum lies inside it.</summary>
    private void Climb()
    {
        foreach (var radius in Radii)
        {
            var step = StepFrom(Centre, radius, ladder.Count > 0 ? ladder[^1].Proposal.Point : null);
            ladder.Add(step);
            if (HasReals && step.Proposal.Violation == 0 && UnitBox.Distance(step.Proposal.Point, Centre) < Interior * radius)
            {
                return;
            }
        }
    }

    private Step StepFrom(double[] origin, double radius, double[]? start)
    {
        var proposer = new Proposer(box, Forecast, origin, evidence.Seen) { KeepsDiscretes = HasReals };
        var proposal = proposer.Propose(radius, AimsInside(new double[Forecast.Count], caution: 0), start);
        return new(proposer, radius, proposal, Forecast.At(proposal.Point), Forecast.ErrorsAt(proposal.Point));
    }

    private (double Lower, double Upper)[] AimsInside(double[] errors, double caution) =>
        [.. limits.Select((limit, k) => limit.Aim(caution * errors[k + 1]))];

    /// <summary>The most promising discrete values other than the centre's, with the real values that suit them; or null.</summary>
    private Step? DiscreteStep()
    {
        if (!HasReals || box.Discretes.Length == 0)
        {
            return null;
        }

        var radius = Math.Max(surest.Radius, DiscreteReach);
        var dived = new Proposer(box, Forecast, Centre, evidence.Seen).Propose(radius, AimsInside(surest.Errors, caution: 0)).Point;
        var neighbours = box.Neighbours(Centre).OrderBy(point => Forecast.At(point)[0]).Take(MostNeighbours);
        return neighbours.Append(dived).Where(point => !box.HaveSameDiscretes(point, Centre))
            .Select(point => StepFrom(point, radius, start: null)).MaxBy(GainOf);
    }

    private double GainOf(Step step) => Merit(expected) - Merit(step.Expected) is not double.NaN and var gain ? gain : double.MinValue;

    private double SureGainOf(Step step) => GainOf(step) - DoubtOf(step);

    /// <summary>The standard error of its merit. A limit counts as far as the error could pass it.</summary>
    private double DoubtOf(Step step) => step.Errors[0] + limits.Select((limit, k) =>
    {
        var (value, error) = (step.Expected[k + 1], step.Errors[k + 1]);
        var worst = Math.Max(limit.ViolationOf(value - error), limit.ViolationOf(value + error));
        return Forecast.Finite(Prices[k + 1] * (worst - limit.ViolationOf(value)));
    }).Sum();

    /// <summary>A step that aims inside each limit by so many standard errors, as far as there is room, and rounded.</summary>
    private double[]? Inside(Step step, double caution)
    {
        if (step.Proposal.Violation > 0)
        {
            return evidence.Realise(step.Proposal.Point, RoundingShare * step.Radius);
        }

        Proposal Aimed(double errors) =>
            step.Proposer.Propose(InsideReach * step.Radius, AimsInside(step.Errors, errors), step.Proposal.Point);

        var (inside, reached) = Retreats.Where(_ => step.Errors.Skip(1).Any(error => error > 0))
            .Select(share => (Proposal: Aimed(share * caution), Caution: share * caution))
            .FirstOrDefault(tried => tried.Proposal.Violation == 0, (step.Proposal, 0));
        var mostCost = Forecast.At(inside.Point)[0] + Math.Max(Negligible, RoundingShare * Math.Max(GainOf(step), step.Errors[0]));
        bool IsGood(double[] rounded) => Forecast.At(rounded) is var outputs && outputs[0] <= mostCost
            && limits.Index().All(limit => Meets(limit.Item, outputs[limit.Index + 1], reached / 2 * step.Errors[limit.Index + 1]));

        return new Rounder(evidence.Space, evidence.Outputs, inside.Point, Forecast, AimsInside(step.Errors, reached), IsGood).Round()
            ?? evidence.Realise(inside.Point, RoundingShare * step.Radius);
    }

    /// <summary>The fit's optimum within a radius, with the outputs that it expects there and their standard errors.</summary>
    private sealed record Step(Proposer Proposer, double Radius, Proposal Proposal, double[] Expected, double[] Errors);
}

using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt;

/// <summary>A constraint as a line of a design check, for the text and the page alike.</summary>
internal sealed class CheckLine
{
    /// <summary>An engineer's digits. They also hide the rounding of a value that rests on its limit.</summary>
    private const int Digits = 6;

    /// <summary>Up to here a whole number reads better than an exponent.</summary>
    private const double LargestWritten = 1e10;

    private const double Relaxation = 0.01;

    /// <summary>An equality that uses less than this share of its default tolerance misses by rounding alone.</summary>
    private const double HiddenShare = 1e-3;

    private readonly ConstraintReport line;
    private readonly Comparison? comparison;

    /// <summary>The comparison whose limit has a size: the same or, for a difference held to 0, that of its two terms.</summary>
    private readonly Comparison? sized;

    public CheckLine(ConstraintReport line)
    {
        this.line = line;
        var (sides, constraint, element) = line.Source;
        if (line.Spec.IsRule)
        {
            comparison = sized = sides.Of(constraint, element, line.Part);
            return;
        }

        var nearest = line.Spec.Limits.MinBy(limit => limit.Margin(line.Value));
        comparison = new(line.Value, nearest.Value, line.Spec.IsEquality ? 0 : (int)nearest.Sign);
        sized = line.Spec.Limits is [{ Value: 0 }] ? sides.Of(constraint, element) : comparison;
        if (line.Spec.Limits is [{ Value: < 0 } least, { Value: > 0 } most])
        {
            // As with tension and compression, a value uses the limit of its own sign.
            sized = line.Value < 0 ? new(line.Value, least.Value, 1) : new(line.Value, most.Value, -1);
        }

        if (line.Spec.IsExcess && sized is not null)
        {
            comparison = sized;
        }
    }

    public string Value =>
        comparison is not { } sides ? (line.IsSatisfied ? "true" : "false") : Short(RestsOnLimit ? sides.Limit : sides.Value);

    public double? NearestLimit => comparison?.Limit;

    public string Limit => (comparison, line.Spec.Limits) switch
    {
        (null, _) => "",
        ({ Sign: 0 } sides, [var limit, ..]) => $"= {Short(sides.Limit)}{Band(limit)}",
        (_, [var least, var most]) => $"{Short(least.Value)} to {Short(most.Value)}{Band(least)}",
        ({ } sides, var limits) => $"{(sides.Sign > 0 ? ">=" : "<=")} {Short(sides.Limit)}{Band(limits[0])}",
    };

    /// <summary>The share of the limit that is used, or NaN.</summary>
    public double Used => sized?.Used ?? double.NaN;

    public string UsedText => double.IsNaN(Used) ? "" : Percent(Used, Used < 100 ? "0.#" : "G3");

    /// <summary>Shown only for a bool whose comparison is not known and that has a margin all the same.</summary>
    public string Margin => comparison is null && Math.Abs(line.Margin) != 1 ? NumberText.Margin(line.IsActive ? 0 : line.Margin) : "";

    public string State
    {
        get
        {
            if (line.IsSatisfied)
            {
                return line.IsActive ? "active" : "holds";
            }

            var looksMet = comparison is { } sides && Short(sides.Value) == Short(sides.Limit)
                && line.Margin < CompilerServices.Verdict.JustFails;
            return looksMet ? $"VIOLATED by {Number(-line.Margin, "G2")}" : "VIOLATED";
        }
    }

    public string Fails => line.FailureRate is { } rate ? Percent(rate) : "";

    private bool RestsOnLimit => line.IsActive && line.Spec.Limits[0] is var limit
        && (limit.IsExact ? Math.Abs(line.Value - limit.Value) <= HiddenShare * limit.Tolerance : limit.Tolerance == 0);

    public static string Price(bool isActive, double? price) => isActive && price is { } value ? Short(value) : "";

    /// <summary>Failing lines come first, then the active ones.</summary>
    public static int Rank(ConstraintReport line) => !line.IsSatisfied ? 0 : line.IsActive ? 1 : 2;

    /// <summary>Says which limit costs most, comparing all at the same share of their size. Null if none has a price.</summary>
    public static string? Costliest(DesignReport report)
    {
        var ofLimits = report.Constraints.Where(line => line is { IsActive: true, ShadowPrice: not (null or 0), Spec.IsEquality: false })
            .Select(line => (line.Name, Change: line.ShadowPrice!.Value * Math.Abs(new CheckLine(line).sized?.Limit ?? 0)));
        var ofBounds = report.Variables.Where(variable => variable is { ShadowPrice: not (null or 0), IsAtBound: true })
            .Select(variable => (Name: $"the bound of {variable.Name}", Change: variable.ShadowPrice!.Value * Math.Abs(variable.Value)));
        var (name, change) = ofLimits.Concat(ofBounds).DefaultIfEmpty().MaxBy(limit => Math.Abs(limit.Change));
        if (change == 0 || !report.IsFeasible)
        {
            return null;
        }

        var objective = report.Problem.Model.SoleGoal?.Label.Name ?? "the weighted sum";
        return $"The limit that costs most is {name}: relaxing it by {Percent(Relaxation)} would {(change < 0 ? "lower" : "raise")} "
            + $"{objective} by about {Change(Relaxation * Math.Abs(change), report.Objective)}.";
    }

    private static string Band(Limit limit) => limit.IsExact || limit.Tolerance == 0 ? "" : $" within {Short(limit.Tolerance)}";

    private static string Short(double value) =>
        Number(value, Math.Abs(value) >= Math.Pow(10, Digits - 1) && Math.Abs(value) < LargestWritten ? "F0" : $"G{Digits}");
}

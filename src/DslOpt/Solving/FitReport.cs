using System.Text;
using System.Text.Json.Serialization;
using DslOpt.Evaluation;
using DslOpt.Explaining;
using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt;

/// <summary>
/// The statistics of a fit. They take the residuals to be independent and of one spread, and the model to be nearly linear within the
/// errors. With several members of residuals, each square counts by its member's weight.
/// </summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class FitReport
{
    /// <summary>From this correlation on, an error is over twenty times what it would be with the other variable known.</summary>
    private const double StrongCorrelation = 0.999;

    // Among so many independent residuals, chance gives a lower Durbin-Watson statistic in about one fit of a hundred, or fewer.
    private const int LeastPointsForTrend = 20;
    private const double TrendBelow = 1;

    private const int MostNamed = 6;

    private readonly FitCovariance? covariance;
    private readonly int[] slots;
    private readonly ResidualVector residuals;
    private readonly string? hindrance;
    private readonly bool hasDiscretes;

    internal FitReport(Model model, double[] design, int[] slots, ResidualVector residuals, FitSlopes? slopes, string? hindrance)
    {
        (this.slots, this.residuals, this.hindrance) = (slots, residuals, hindrance);
        var (axes, values) = (Array.ConvertAll(slots, slot => model.Axes[slot]), Array.ConvertAll(slots, slot => design[slot]));
        covariance = slopes is not null && slots.Length > 0 ? new(axes, values, residuals, slopes) : null;
        hasDiscretes = model.FreeSlots.Length > slots.Length;
        DegreesOfFreedom = Math.Max(0, Points - (covariance?.Rank ?? slots.Length));
        SumOfSquares = residuals.Weighted(static (_, residual) => residual * residual).Sum();
        Members = [.. model.Objectives.Where((objective, k) => objective.Loss is not null && model.Weights[k] != 0)
            .Zip(residuals.Groups, (spec, group) => (spec, new ArraySegment<double>(residuals.Values, group.Start, group.Count)))];
        Parameters = [.. axes.Select((axis, k) => (covariance?.States[k] ?? FitState.Unknown) is var state && state == FitState.Estimated
            ? new FitParameter(axis, values[k], state, covariance!.ErrorOf(k), DegreesOfFreedom)
            : new FitParameter(axis, values[k], state, null, DegreesOfFreedom))];
    }

    /// <summary>The real variables that are not fixed, in order of declaration.</summary>
    public IReadOnlyList<FitParameter> Parameters { get; }

    /// <summary>Those of the best design, one member after another.</summary>
    public IReadOnlyList<double> Residuals => Array.AsReadOnly(residuals.Values);

    /// <summary>The number of residuals.</summary>
    public int Points => residuals.Values.Length;

    /// <summary>The points, less the number of free combinations of parameters that the data fix.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>Of the residuals. With a robust loss this is not the objective.</summary>
    public double SumOfSquares { get; }

    /// <summary>The root of the sum of squares over the degrees of freedom, or NaN if there are none.</summary>
    public double ResidualStandardDeviation => DegreesOfFreedom > 0 ? Math.Sqrt(SumOfSquares / DegreesOfFreedom) : double.NaN;

    /// <summary>The root of the sum of squares over the points.</summary>
    public double RootMeanSquare => Math.Sqrt(SumOfSquares / Points);

    /// <summary>Akaike's criterion, n·ln(S/n) + 2p. Of two models for the same data, the lower is to be preferred.</summary>
    public double Aic => Misfit + (2 * (Points - DegreesOfFreedom));

    /// <summary>The Bayesian criterion, n·ln(S/n) + p·ln n.</summary>
    public double Bic => Misfit + (Math.Log(Points) * (Points - DegreesOfFreedom));

    /// <summary>About 2 if neighbouring residuals are independent, and near 0 if they follow a trend.</summary>
    public double DurbinWatson =>
        residuals.Groups.Sum(group => group.Weight * Enumerable.Range(group.Start + 1, Math.Max(0, group.Count - 1))
            .Sum(i => Math.Pow(residuals.Values[i] - residuals.Values[i - 1], 2))) / SumOfSquares;

    /// <summary>Between each two <see cref="Parameters"/>. Null where either has no standard error.</summary>
    public IReadOnlyList<IReadOnlyList<double?>> Correlations => field ??=
    [
        .. Parameters.Select((first, j) => Parameters.Select((second, k) =>
            first.StandardError is null || second.StandardError is null ? (double?)null : covariance!.CorrelationOf(j, k)).ToArray()),
    ];

    /// <summary>What a reader should know, such as which variables the data cannot fix.</summary>
    public IReadOnlyList<string> Notes => field ??= [.. Cautions().OfType<string>()];

    internal List<(ObjectiveSpec Spec, ArraySegment<double> Residuals)> Members { get; }

    internal string Summary =>
        $"Fit of {Number(Points, "N0")} points with {Number(DegreesOfFreedom, "N0")} degrees of freedom" + (DegreesOfFreedom == 0 ? "."
            : $": the residuals have a standard deviation of {$"{Number(ResidualStandardDeviation, "G4")} {SharedUnit}".TrimEnd()}.");

    internal string? SharedUnit => Members is [var only] ? only.Spec.ResidualUnit : null;

    private double Misfit => Points * Math.Log(SumOfSquares / Points);

    /// <summary>The parameter of a name, as in <c>Rate</c> or <c>Gain[2]</c>.</summary>
    /// <exception cref="ArgumentException">There is none.</exception>
    public FitParameter this[string name] => Parameters[PlaceOf(name)];

    /// <summary>That of two parameters, or null if either has no standard error.</summary>
    /// <exception cref="ArgumentException">A name is no parameter's.</exception>
    public double? Correlation(string first, string second) => Correlations[PlaceOf(first)][PlaceOf(second)];

    /// <inheritdoc/>
    public override string ToString() => string.Join('\n', [Summary, .. Parameters.Select(parameter => parameter.ToString()), .. Notes]);

    internal FitParameter? InSlot(int slot) => Array.BinarySearch(slots, slot) is >= 0 and var place ? Parameters[place] : null;

    internal void AppendTo(StringBuilder text)
    {
        text.AppendLine().AppendFolded(Summary);
        foreach (var note in Notes)
        {
            text.AppendFolded(note);
        }
    }

    private int PlaceOf(string name) => Parameters.Select(parameter => parameter.Name).ToList().IndexOf(name) is >= 0 and var place
        ? place
        : throw Settings.Refusal(nameof(name), name, "that of a real variable which is not fixed");

    private IEnumerable<string?> Cautions()
    {
        yield return Points == 0 ? "There are no residuals, so nothing was fitted. Give the class its data."
            : hindrance is not null ? $"There are no standard errors, because {hindrance}."
            : DegreesOfFreedom == 0 ? "There are no standard errors, because there are no more points than parameters."
            : Named(FitState.Unknown, "No standard error for {0}: most residuals lie beyond the Scale of the loss, so raise it.");
        yield return Named(FitState.Undetermined, "The data cannot fix {0}: other values fit as well. Remove a variable, or add data.");
        yield return Named(FitState.AtBound, "No standard error for {0}, on a bound. The other errors take the bound as exact.");
        yield return Named(FitState.HeldByLimit, "No standard error for {0}, held by constraints.");
        if (!Parameters.Any(parameter => parameter.State == FitState.Estimated))
        {
            yield break;
        }

        yield return covariance!.IsOffOptimum ? "This design is not the best fit nearby, so its standard errors are only rough." : null;
        yield return covariance.RestsOnLimits ? "The standard errors take the active constraints as exact." : null;
        yield return hasDiscretes ? "The standard errors take the discrete variables as known." : null;
        yield return StrongestCorrelation();
        yield return Points >= LeastPointsForTrend && DurbinWatson < TrendBelow
            ? $"Neighbouring residuals are alike (Durbin-Watson {Number(DurbinWatson, "G2")}), as when the model misses a trend. "
                + "The standard errors are then too small."
            : null;
    }

    private string? Named(FitState state, string sentence)
    {
        var names = Parameters.Where(parameter => parameter.State == state).Select(parameter => parameter.Name).ToList();
        var list = string.Join(", ", names.Take(MostNamed)) + (names.Count > MostNamed ? $" and {names.Count - MostNamed} more" : "");
        return names.Count == 0 ? null : sentence.Replace("{0}", list, StringComparison.Ordinal);
    }

    private string? StrongestCorrelation()
    {
        var pairs = Correlations.SelectMany((row, j) => row.Take(j).Select((value, k) => (First: k, Second: j, Value: value ?? 0)));
        var (first, second, strongest) = pairs.DefaultIfEmpty().MaxBy(pair => Math.Abs(pair.Value));
        return Math.Abs(strongest) < StrongCorrelation ? null
            : $"{Parameters[first].Name} and {Parameters[second].Name} have a correlation of {Number(strongest, "0.#####")}, "
                + "so the data fix a combination of them far better than either.";
    }
}

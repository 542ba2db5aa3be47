using DslOpt.Studies;

namespace Papers;

/// <summary>How one of our cells stands to the published one.</summary>
internal static class Verdicts
{
    public const string Matches = "matches", Unpublished = "not published";

    // Below this, a mean is set by its worst run and moves by orders of magnitude from one set of seeds to the next.
    private const double Converged = 1e-10;

    /// <summary>A CEC 2017 error matches within a factor of two, after adding 0.1 to both.</summary>
    public static string OfError(double ours, Figure? published) => published is null
        ? Unpublished
        : ((ours + 0.1) / (published.Value + 0.1)) switch
        {
            < 0.5 => "better",
            <= 2 => Matches,
            _ => "worse",
        };

    /// <summary>
    /// A value matches within 0.1 %, or if its distance from the minimum is within a factor of two and, below 0, itself within 5 %.
    /// </summary>
    public static string OfValue(Summary ours, Figure? published, double minimum)
    {
        if (published is null)
        {
            return Unpublished;
        }

        // A printed 0, a minimum cut short and Ackley's residue all stand for the minimum, up to rounding.
        var gap = Math.Max(0, published.Value - minimum);
        var rounding = gap == 0 || ours.Problem.Contains("Ackley", StringComparison.Ordinal) ? 1e-14 + (1e-3 * Math.Abs(minimum)) : 0;
        double Ratio(double value) => (Math.Max(0, value - minimum) + rounding) / (gap + rounding);
        bool IsWithin(double value, double share) => Math.Abs(value - published.Value) <= share * Math.Abs(published.Value);
        bool IsMatch(double value) => IsWithin(value, 1e-3) || (Ratio(value) is >= 0.5 and <= 2 && (minimum >= 0 || IsWithin(value, 0.05)));
        return IsMatch(ours.Mean) ? Matches
            : IsMatch(ours.Median) ? "median matches"
            : gap < Converged && Ratio(ours.Median) is >= 0.01 and <= 100 ? "median close"
            : Ratio(ours.Mean) < 1 ? "better" : "worse";
    }

    /// <summary>A best design matches if it rounds to the printed digits.</summary>
    public static string OfBest(double ours, Figure? published) =>
        published is null ? Unpublished
        : Math.Abs(ours - published.Value) <= 0.5 * Math.Pow(10, published.Text.IndexOf('.') + 1 - published.Text.Length) ? Matches
        : ours < published.Value ? "better" : "worse";
}

using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Surrogates;

/// <summary>
/// The end of a noisy run. The best draw is mostly luck, so the design is chosen by its mean, and its values are estimated from repeats
/// that played no part in choosing it.
/// </summary>
internal sealed class Estimation(Sampler sampler)
{
    /// <summary>Each constraint's mean must hold with this one-sided confidence.</summary>
    private const double Confidence = 0.95;

    /// <summary>The normal quantile of that confidence.</summary>
    private const double Quantile = 1.6449;

    /// <summary>More repeats than this would add less than a digit for each hundredfold.</summary>
    private const int MostRepeats = 4000;

    /// <summary>With fewer repeats the standard error is too uncertain to be stated.</summary>
    private const int FewestRepeats = 4;

    private const int MostRivals = 8;

    /// <summary>A design is placed so many standard errors further inside than it must be, so that fresh repeats will confirm it.</summary>
    private const double Headroom = 2;

    /// <summary>How far the model may move the best design before it is measured, as a share of the ranges.</summary>
    private const double FirstReach = 0.004;

    private readonly Search search = sampler.Search;
    private readonly Ledger ledger = sampler.Search.Ledger;

    private int Left => (int)Math.Min(ledger.Usable - search.Evaluations, MostRepeats);

    /// <summary>Runs an algorithm, and for a noisy problem keeps the end of the budget for the estimates.</summary>
    public static void Around(Search search, Action<Search> algorithm)
    {
        var isEstimated = IsEstimated(search.Model);
        if (isEstimated)
        {
            Reserve(search, parts: 10);
        }

        algorithm(search);
        if (isEstimated && search.Ledger.Estimate is null)
        {
            new Estimation(new Sampler(search)).ChooseAmongDraws();
        }
    }

    /// <summary>For a run that was cut off, perhaps before its estimates.</summary>
    public static void NoteIfMissing(Search search)
    {
        if (search.Ledger.Estimate is null && IsEstimated(search.Model))
        {
            NoteSingleDraw(search);
        }
    }

    /// <summary>Holds back one part in so many of the budget.</summary>
    public static void Reserve(Search search, int parts)
    {
        var left = search.Budget - search.Evaluations;
        search.Ledger.HoldBack(Math.Min(Math.Clamp(left / parts, 2 * FewestRepeats, MostRepeats), left / 2));
    }

    /// <summary>Halves a list of the best and the latest designs round by round, on common random numbers.</summary>
    public void ChooseAmongDraws()
    {
        ledger.Release();
        var rivals = ledger.Shortlist.Select(point => sampler.Box.ToUnit(point)).ToList();
        if (rivals.Count > 0)
        {
            rivals.Insert(
                0, sampler.Box.Snapped([.. Enumerable.Range(0, search.Dimension).Select(j => rivals.Average(rival => rival[j]))]));
        }

        rivals = [.. rivals.Take(Math.Clamp(Left / (4 * FewestRepeats), 1, MostRivals))];
        var perRound = Left / 2 / Math.Max(1, (int)Math.Ceiling(Math.Log2(Math.Max(1, rivals.Count))));
        while (rivals.Count > 1 && search.IsRunning)
        {
            var observed = sampler.Observe(rivals, sampler.NewKeys(Math.Max(1, perRound / rivals.Count)));
            var ranked = observed.OrderBy(rival => rival.HasFailed ? (double.PositiveInfinity, 0) : (Shortfall(rival), rival.Values[0]));
            rivals = observed.Count < rivals.Count ? rivals[..1] : [.. ranked.Take(rivals.Count / 2).Select(rival => rival.Unit)];
        }

        Report(rivals.Count == 0 ? null : Repeat(rivals[0], Left));
    }

    /// <summary>
    /// Measures how far the model is off at its best design, moves the design inside the limits by that, and confirms it.
    /// </summary>
    public void ChooseOnModel(TrustRegion region, Observation centre)
    {
        ledger.Release();
        var model = region.WideModelAt(centre);
        var proposer = new Proposer(sampler.Box, model, centre.Unit, region.Seen.FindAll(other => other.HasFailed));
        var design = model.IsSound && proposer.Propose(FirstReach, region.Aims(_ => 0)) is { Violation: 0 } best ? best.Point : centre.Unit;
        var isGuarded = model.IsSound && sampler.Outputs.Length > 0 && Left >= 3 * FewestRepeats;
        var observed = Repeat(design, isGuarded ? Left / 3 : Left);
        if (isGuarded && observed is { HasFailed: false })
        {
            observed = Confirmed(observed, (from, headroom) =>
                new Correction(region, proposer, model, from).Inside(QuantileFor(from.Repeats) + headroom));
        }

        Report(observed is { HasFailed: true } ? Repeat(centre.Unit, Left) : observed);
    }

    private static bool IsEstimated(Model model) => model.Has(ModelTraits.Noisy) && !model.Has(ModelTraits.ReportsBestDraw);

    private static void NoteSingleDraw(Search search)
    {
        search.Ledger.Estimate = new Estimate(null, IsConfident: search.Model.Constraints.Length == 0);
        search.Ledger.Notes.Add(
            "The values are those of the luckiest single evaluation, since the best design could not be repeated often enough.");
    }

    /// <summary>Student's quantile, by the first terms of its expansion around the normal one.</summary>
    private static double QuantileFor(int repeats) =>
        Quantile + ((Math.Pow(Quantile, 3) + Quantile) / (4 * Math.Max(1, repeats - 1))) + (1.42 / Math.Pow(Math.Max(1, repeats - 1), 2));

    /// <summary>
    /// Corrects a design and repeats it afresh, and once more with twice the headroom if its constraints do not hold then.
    /// </summary>
    private Observation Confirmed(Observation first, Func<Observation, double, double[]> correct)
    {
        if (Left < FewestRepeats || Repeat(correct(first, Headroom), Math.Max(FewestRepeats, 2 * Left / 3)) is not { } second)
        {
            return first;
        }

        if (second.HasFailed || Shortfall(second) == 0 || Left < FewestRepeats)
        {
            return second;
        }

        // A correction that made things worse shows that the model's slopes are noise. The two means give better ones.
        var isModelWrong = Shortfall(second) > Shortfall(first);
        var design = isModelWrong ? AwayFrom(second, first, 2 * Headroom) : correct(second, 2 * Headroom);
        return Repeat(design, Left) ?? second;
    }

    /// <summary>The first design on the line from the worse through the better, at or past the better, whose means would hold.</summary>
    private double[] AwayFrom(Observation worse, Observation better, double headroom)
    {
        var length = 0.0;
        for (var k = 0; k < sampler.Outputs.Length; k++)
        {
            var doubt = (QuantileFor(better.Repeats) + headroom) * better.Errors[k + 1];
            var missing = Shortfall(better.Values[k + 1], doubt, k);
            var gain = Shortfall(worse.Values[k + 1], doubt, k) - missing;
            if (gain > 0)
            {
                length = Math.Max(length, Math.Min(1, missing / gain));
            }
        }

        return sampler.Box.Snapped([.. better.Unit.Zip(worse.Unit, (to, from) => Math.Clamp(to + (length * (to - from)), 0, 1))]);
    }

    private Observation? Repeat(double[] design, int times) =>
        times > 0 && sampler.Observe([design], sampler.NewKeys(times)) is [var only] ? only : null;

    /// <summary>By how much the constraints' means may fail, at the edge of their confidence.</summary>
    private double Shortfall(Observation observed) => Enumerable.Range(0, sampler.Outputs.Length).Sum(k => Shortfall(observed, k));

    private double Shortfall(Observation observed, int k) =>
        Shortfall(observed.Values[k + 1], QuantileFor(observed.Repeats) * observed.Errors[k + 1], k);

    private double Shortfall(double mean, double doubt, int k) =>
        Math.Max(sampler.Outputs[k].ViolationOf(mean - doubt), sampler.Outputs[k].ViolationOf(mean + doubt));

    private void Report(Observation? observed)
    {
        if (observed is not { HasFailed: false, Repeats: >= FewestRepeats })
        {
            NoteSingleDraw(search);
            return;
        }

        var point = new double[search.Dimension];
        sampler.Box.ToPoint(observed.Unit, point);
        var measurement = new Measurement(new double[search.Model.Axes.Length]) { NoiseKey = sampler.NewKeys(1)[0] };
        search.Model.Decode(point, measurement.Design);
        measurement.Succeed(observed.Readings);
        measurement.Outcome = search.Model.Judge(observed.Readings);
        ledger.Best.Replace(point, measurement, search.Evaluations);
        ledger.Estimate = new Estimate(observed.Errors[0], IsConfident: Shortfall(observed) == 0);
        ledger.Notes.Add($"The values are means of {Number(observed.Repeats, "N0")} fresh repeats. "
            + $"The objective is {Number(ledger.Best.Objective)} "
            + $"with a standard error of {Number(observed.Errors[0], "G2")}.{AboutConstraints(observed)}");
    }

    private string AboutConstraints(Observation observed)
    {
        var confidence = $"{Number(100 * Confidence)} % confidence";
        var doubtful = sampler.Outputs.Where((_, k) => Shortfall(observed, k) > 0).Select(output => output.Constraint.Label.Name).Distinct()
            .ToList();
        return sampler.Outputs.Length == 0 ? ""
            : doubtful.Count == 0 ? $" Each constraint's mean holds with {confidence}."
            : $" The mean of {string.Join(", ", doubtful)} does not hold with {confidence}. "
                + "The default solver or a larger budget may find one that does.";
    }
}

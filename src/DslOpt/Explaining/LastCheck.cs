using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Explaining;

/// <summary>
/// Evaluates the best design alone on a fresh copy, which catches what no analysis of the code saw. A simulation runs once for this;
/// the other members may be read again, to tell the causes apart.
/// </summary>
internal sealed class LastCheck(Snapshot snapshot, Ledger ledger, RunSettings settings, Measurement best)
{
    /// <summary>Two runs may differ by this share, as when a simulator sums in parallel.</summary>
    private const double Rounding = 1e-9;

    /// <summary>A run that was stopped does not wait for another evaluation that takes longer than this.</summary>
    private static readonly TimeSpan LongestAfterStop = TimeSpan.FromMilliseconds(100);

    private readonly Model model = snapshot.Model;

    /// <summary>The design did not give again what it gave in the search, so it must not pass as feasible.</summary>
    public bool HasFailed { get; private set; }

    private bool IsNoisy => model.Has(ModelTraits.Noisy) || ledger.Estimate is not null;

    private bool IsSimulated => snapshot.Declared.Has(ModelTraits.Simulated);

    /// <summary>Replaces the best design's readings by the fresh ones.</summary>
    /// <returns>The copy, with its simulation's outputs.</returns>
    public IProblem Run()
    {
        // Compiled formulas keep no state, and a noisy class is not expected to repeat.
        if (!best.HasReadings || snapshot.IsCompiled)
        {
            // The graph of such a class may have been made after its best design was found.
            if (!model.IsRecorded)
            {
                snapshot.Verify(best, ledger);
            }

            return snapshot.Instantiate(best.Design);
        }

        if (best.Instance is { } kept && (IsNoisy || CannotWait()))
        {
            return kept;
        }

        using var runner = new LocalRunner(snapshot, settings.EvaluationTimeout);
        var fresh = Measure(runner);
        if (fresh.Failure is { } local && best.IsForeign)
        {
            // A client of workers, or one that replays a journal, need not have the simulator.
            ledger.Notes.Add($"Running the best design again failed, so Best lacks its simulation's outputs: {local.Message}");
            return snapshot.Instantiate(best.Design);
        }

        if (fresh.Failure is { } failure)
        {
            Fail($"Evaluated again by itself, the best design threw {RecordedFailure.NameOf(failure)}: {failure.Message}");
            return best.Instance ?? snapshot.Instantiate(best.Design);
        }

        var instance = runner.Instance;
        var difference = IsNoisy ? null : FirstDifference(best.Readings.Values, fresh.Readings.Values);
        if (difference is not null)
        {
            Fail($"Evaluated again by itself, the best design gave other values: {difference.Member} is "
                + $"{Number(difference.Now)} and was {Number(difference.Before)}. "
                + $"The likely cause is {CauseOf(difference, fresh, instance)}.");
        }
        else if (Array.Exists(model.Constraints, constraint => constraint.HasLimitsFromMembers) && MovedLimit(instance) is { } name)
        {
            Fail($"The limit of {name} changes with the design, but it is read once, when solving starts. "
                + "Write the constraint as a comparison of the two members, or as their difference.");
        }

        if (!IsNoisy)
        {
            best.Readings.CopyFrom(fresh.Readings);
            best.Readings.Comparisons = fresh.Readings.Comparisons;
        }

        return instance;
    }

    private bool CannotWait()
    {
        var wasStopped = ledger.StopReason is StopReason.Cancelled or StopReason.TimeLimit;
        var isSlow = ledger.Elapsed * settings.Threads > LongestAfterStop * ledger.Evaluations;

        // A run that fails repeats, so what it reports must not depend on the clock.
        var cannotWait = ledger.StopReason == StopReason.Failed || (wasStopped && isSlow);
        if (cannotWait)
        {
            ledger.Notes.Add("The run was stopped, so the best design was not simulated again as a check.");
        }

        return cannotWait;
    }

    private Measurement Measure(LocalRunner runner)
    {
        var measurement = new Measurement(best.Design) { NoiseKey = best.NoiseKey };
        measurement.Readings.Comparisons = [];
        runner.Run(measurement, CancellationToken.None);
        snapshot.Align(measurement);
        return measurement;
    }

    private void Fail(string note)
    {
        HasFailed = true;
        ledger.Notes.Add(note);
    }

    private string CauseOf(Difference difference, Measurement fresh, IProblem instance)
    {
        const string Noise = "noise. If that is expected, declare [Problem(Noisy = true)]";

        var copy = StateCopier.CopyOf(instance);
        var (second, third) = (ReadAgain(copy), ReadAgain(copy));
        if (FirstDifference(second, third) is not null)
        {
            return $"a count that grows with every reading, or {Noise}";
        }

        if (FirstDifference(fresh.Readings.Values, second) is not null)
        {
            return "a member that reads what another computes later. Compute it in a [Simulation], which runs before the other members";
        }

        if (!IsSimulated && !RepeatsOnFreshCopy(fresh))
        {
            return $"state that all copies share, or {Noise}";
        }

        if (best.IsForeign)
        {
            return "a model that changed since the journal was written or the worker was built, "
                + "such as in a file or a library that it uses";
        }

        var kept = snapshot.Recorded?.Unread.FirstOrDefault(member => member.Reason.Contains(" keeps ", StringComparison.Ordinal));
        if (kept is not null || NeverVaried(difference) || (!IsSimulated && settings.Threads == 1))
        {
            var place = kept is null ? "" : $" (in {kept.Name}, {kept.Reason})";
            return $"a cache or a stored result that is not cleared between designs{place}. Compute it afresh in a [Simulation]";
        }

        return settings.Threads > 1
            ? "a race between threads over something that their copies share, such as a file. Solve with one thread to see"
            : $"something that the simulation keeps between runs, or {Noise}";
    }

    private bool RepeatsOnFreshCopy(Measurement fresh)
    {
        using var runner = new LocalRunner(snapshot, settings.EvaluationTimeout);
        return Measure(runner) is { HasReadings: true } again && FirstDifference(fresh.Readings.Values, again.Readings.Values) is null;
    }

    /// <summary>The members' values on a copy that has been simulated already; none if they throw.</summary>
    private double[] ReadAgain(IProblem copy)
    {
        var measurement = new Measurement(best.Design) { IsDone = true };
        try
        {
            copy.Measure(best.Design, measurement.Readings);
        }
        catch (Exception)
        {
            return [];
        }

        snapshot.Align(measurement);
        return measurement.Readings.Values.ToArray();
    }

    private bool NeverVaried(Difference difference) => ledger.Best.EarlyReadings is { Count: > 1 } early
        && early.TrueForAll(readings => difference.Place < readings.Length && readings[difference.Place].Equals(difference.Before));

    private Difference? FirstDifference(ReadOnlySpan<double> before, ReadOnlySpan<double> now)
    {
        var common = Math.Min(before.Length, now.Length);
        for (var place = 0; place < common; place++)
        {
            var isSame = before[place].Equals(now[place]) || Math.Abs(before[place] - now[place]) <= Rounding * SizeAt(place, now[place]);
            if (!isSame)
            {
                return new(NameAt(now, place), place, before[place], now[place]);
            }
        }

        return before.Length == now.Length ? null : new("the number of values", common, before.Length, now.Length);
    }

    /// <summary>A margin near 0 is the difference of larger numbers, whose size the first designs show.</summary>
    private double SizeAt(int place, double value)
    {
        var sizes = ledger.Best.EarlyReadings.Select(readings => place < readings.Length ? Math.Abs(readings[place]) : 0)
            .Where(double.IsFinite);
        var usual = place < model.Objectives.Length ? 0 : sizes.DefaultIfEmpty().Min();
        return Math.Max(double.IsFinite(value) ? Math.Abs(value) : 0, usual);
    }

    private string NameAt(ReadOnlySpan<double> readings, int place)
    {
        var end = model.Objectives.Length;
        for (var walk = new ConstraintWalk(model, readings); place >= end && walk.MoveNext();)
        {
            end += walk.Readings.Length + (walk.Constraint.IsArray ? 1 : 0);
            if (place < end)
            {
                return walk.Constraint.IsRule ? $"the margin of {walk.Constraint.Label.Name}" : walk.Constraint.Label.Name;
            }
        }

        return model.Objectives[place].Label.Name;
    }

    private string? MovedLimit(IProblem instance)
    {
        var builder = new ModelBuilder();
        instance.Describe(builder);
        var now = builder.Build().Constraints;
        static IEnumerable<double> ValuesOf(ConstraintSpec constraint) => constraint.Limits.Select(limit => limit.Value);

        return model.Constraints
            .Where((constraint, number) => number >= now.Length || !ValuesOf(constraint).SequenceEqual(ValuesOf(now[number])))
            .FirstOrDefault()?.Label.Name;
    }

    private sealed record Difference(string Member, int Place, double Before, double Now);
}

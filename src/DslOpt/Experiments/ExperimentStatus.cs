using DslOpt.Experiments;
using DslOpt.Surrogates;
using DslOpt.Trials;

namespace DslOpt;

/// <summary>Where an experiment stands. Prints as tables.</summary>
public sealed class ExperimentStatus<T>
    where T : class, IProblem
{
    internal ExperimentStatus(Problem problem, IReadOnlyList<TrialRecord> trials, Evidence evidence)
    {
        (Problem, Space) = (problem, evidence.Space);
        Trials = [.. trials.Select(record => new Trial<T>(problem, record))];
        if (evidence.Best is { IsAllowed: true } best)
        {
            Best = Trials.First(trial => trial.Number == best.Record.Number);
            BestSoFar = new(problem, evidence, best.Record.Values, best.Outputs, new double[best.Outputs.Length], []);
        }

        if (evidence.Done.Count >= TrialsToPredict && Outlook.OfLeader(evidence, ValueKind.LikelyNoisy) is { } outlook)
        {
            var point = outlook.PredictedBest();
            var (design, (measured, errors)) = (Space.DesignAt(point), outlook.Forecast.MeasuredAt(point));
            foreach (var (k, slot) in Space.MeasuredSlots.Index())
            {
                design[slot] = measured[k];
            }

            var outputErrors = outlook.Forecast.ErrorsAt(point, measured, errors);
            Predicted = new(problem, evidence, design, evidence.Outputs.Of(design, measured), outputErrors, errors);
        }
    }

    /// <summary>All trials, by number.</summary>
    public IReadOnlyList<Trial<T>> Trials { get; }

    /// <summary>Those that were asked for and not yet told.</summary>
    public IReadOnlyList<Trial<T>> Out => [.. Trials.Where(trial => trial.State == TrialState.Out)];

    /// <summary>The best trial on allowed values that is feasible, or else the one that violates least. Null if none is done.</summary>
    public Trial<T>? Best { get; }

    /// <summary>What <see cref="Best"/> gave.</summary>
    public Assessment<T>? BestSoFar { get; }

    /// <summary>The design that a fit to the trials expects most of. Null while they are too few.</summary>
    public Assessment<T>? Predicted { get; }

    internal Problem Problem { get; }

    internal TrialSpace Space { get; }

    /// <summary>Those that fix a plane, and two more to judge it by.</summary>
    internal int TrialsToPredict => Space.Box.Dimension + 3;

    /// <inheritdoc/>
    public override string ToString() => TrialText.Of(this);
}

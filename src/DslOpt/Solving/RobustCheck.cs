using DslOpt.Evaluation;
using DslOpt.Uncertainty;

namespace DslOpt;

/// <summary>Assesses a given design against its tolerances and scatter.</summary>
internal static class RobustCheck
{
    public static DesignReport Of(Problem problem, double[] design, SolveOptions options)
    {
        options.Validate(problem.Model);
        var settings = options.SettingsFor(problem) with
        {
            MaxEvaluations = options.MaxEvaluations ?? long.MaxValue,
            Target = null,
            Progress = null,
        };
        using var ledger = new Ledger(problem.Model, settings, CancellationToken.None);
        using var probe = new Probe(problem.Snapshot, settings, ledger);
        Standing? standing = null;
        try
        {
            ledger.HasBegun = true;
            ledger.Supervise(() =>
            {
                var assessor = new Assessor(new UncertainModel(problem.Snapshot, probe, design), options.Reliability, options.Seed);
                var verified = assessor.Verify(assessor.Follow(design));
                standing = assessor.Model.HasScatter ? assessor.Sample(verified, round: 0, assessor.WantedSamples) : verified;
            });
        }
        catch (OperationCanceledException) when (probe.Remaining <= 0 || ledger.IsInterrupted)
        {
            ledger.EndBatch();
        }

        ledger.NoteLeftRunning();
        var tooLittle = $"The budget or the time ended before the worst case of {problem.Name} was found. Allow more.";
        return new(problem, DesignFacts.Of(standing ?? throw new ArgumentException(string.Join(' ', [tooLittle, .. ledger.Notes]))));
    }
}

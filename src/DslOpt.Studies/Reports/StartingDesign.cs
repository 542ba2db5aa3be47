using DslOpt.Evaluation;
using DslOpt.Local;
using DslOpt.Modelling;

namespace DslOpt.Studies;

/// <summary>The design that a run began from: the first that it was given, or else the instance's own values.</summary>
internal sealed class StartingDesign
{
    private readonly double[] design;
    private readonly Dictionary<string, ConstraintReport> lines = [];

    private StartingDesign(Problem problem, double[] design, TimeSpan? timeout, bool mayEvaluate)
    {
        this.design = design;
        if (!mayEvaluate || !problem.Snapshot.Declared.MayEvaluate(design))
        {
            return;
        }

        using var runner = new LocalRunner(problem.Snapshot, timeout);
        var measurement = new Measurement(design) { NoiseKey = 1 };
        measurement.Readings.Comparisons = [];
        runner.Run(measurement, CancellationToken.None);
        problem.Snapshot.Align(measurement);
        Report = measurement.HasReadings ? new DesignReport(problem, DesignFacts.Of(problem.Snapshot, measurement)) : null;
        lines = Report?.Constraints.DistinctBy(line => line.Name).ToDictionary(line => line.Name) ?? [];
    }

    /// <summary>At its nominal values. Null if it was not evaluated, or failed.</summary>
    public DesignReport? Report { get; }

    /// <param name="result">The run.</param>
    /// <param name="time">What one more evaluation may take.</param>
    /// <returns>Null if the user gave no values.</returns>
    public static StartingDesign? Of(Result result, TimeSpan time)
    {
        var snapshot = result.Problem.Snapshot;
        var design = result.Run.Options.Start is [var first, ..] ? snapshot.DesignOf(first)
            : FixedStarts.Own(snapshot) is null ? null
            : FixedStarts.OwnValues(snapshot);
        var isAffordable = time > TimeSpan.Zero && result.Elapsed / Math.Max(1, result.Evaluations) <= time;
        return design is null ? null : new(result.Problem, design, snapshot.Model.IsAllFormulas ? null : time, isAffordable);
    }

    /// <summary>NaN if the variable cannot take it, since the run then did not begin there.</summary>
    public double ValueOf(VariableReport variable) => variable.Axis.Allows(design[variable.Slot]) ? design[variable.Slot] : double.NaN;

    public string TextOf(VariableReport variable) =>
        ValueOf(variable) is not double.NaN and var value ? NumberText.Value(variable.Axis, value) : "";

    public ConstraintReport? LineOf(ConstraintReport constraint) => lines.GetValueOrDefault(constraint.Name);
}

using DslOpt.Evaluation;
using DslOpt.Surrogates;

namespace DslOpt.Trials;

/// <summary>A trial that is done, with its place and with the outputs that the class computes from it.</summary>
internal sealed record JudgedTrial(TrialRecord Record, double[] Unit, double[] Outputs, bool IsAllowed);

/// <summary>All that the trials say. It does not depend on the order in which they were told.</summary>
internal sealed class Evidence : IDisposable
{
    private readonly List<Observation> measured;
    private readonly double[] spreads;

    /// <summary>The outputs that need no measured value.</summary>
    private readonly Forecast formulas;

    public Evidence(Snapshot snapshot, TrialSpace space, IReadOnlyList<TrialRecord> trials)
    {
        Space = space;
        var placed = trials.Select(trial => (Record: trial, Unit: space.PlaceOf(trial.Values)!)).Where(trial => trial.Unit is not null)
            .OrderBy(trial => trial.Record.Values, Comparer<double[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b))).ToList();
        var done = placed.FindAll(trial => trial.Record.State == TrialState.Done);
        Outputs = new(snapshot, space, done.ConvertAll(trial => trial.Record.Values));
        formulas = new(space, Outputs, fit: null);
        measured = done.ConvertAll(trial => new Observation(trial.Unit, space.MeasuredIn(trial.Record.Values)));
        Done = [.. done.Select(trial => Judge(trial.Record, trial.Unit)).Where(trial => Array.TrueForAll(trial.Outputs, double.IsFinite))];
        var failed = placed.Where(trial => trial.Record.State == TrialState.Failed);
        Seen = [.. measured, .. failed.Select(trial => new Observation(trial.Unit, []))];
        spreads = [.. Enumerable.Range(0, Outputs.Count)
            .Select(output => SurrogateSearch.SpreadOf(Done.Select(trial => trial.Outputs[output])))];
    }

    public TrialSpace Space { get; }

    public ClassOutputs Outputs { get; }

    public List<JudgedTrial> Done { get; }

    /// <summary>The measured values of each trial, and none for one that failed.</summary>
    public List<Observation> Seen { get; }

    /// <summary>Whether there are designs enough to fix a plane.</summary>
    public bool AllowsFit =>
        Done.Where((trial, i) => i == 0 || UnitBox.Distance(trial.Unit, Done[i - 1].Unit) > 0).Count() > Space.Box.Dimension;

    public double CostSpread => spreads[0];

    /// <summary>The feasible trial of least cost, or else the one that violates least. Those on allowed values come first.</summary>
    public JudgedTrial? Best => Done.MinBy(trial => (!trial.IsAllowed, Violation(trial.Outputs), trial.Outputs[0]));

    /// <summary>The ranges of the constraints that are formulas. The others are left open.</summary>
    private (double Lower, double Upper)[] FormulaAims =>
    [
        .. Outputs.Constraints.Select((limit, k) =>
            Outputs.IsMeasured(k + 1) ? (double.NegativeInfinity, double.PositiveInfinity) : limit.Aim(0)),
    ];

    /// <summary>The sum of the amounts by which limits are passed, each as a share of its output's spread.</summary>
    public double Violation(double[] outputs) =>
        Outputs.Constraints.Select((limit, k) => limit.ViolationOf(outputs[k + 1]) / spreads[k + 1]).Sum();

    public LocalModel FitAround(double[] centre, ValueKind kind) => new(Space.Box, measured, centre, kind, exact: null);

    /// <summary>The nearest point that meets the formulas and can be set, or null if none is found.</summary>
    /// <param name="target">On allowed values.</param>
    /// <param name="slack">How far rounding may move it, as a share of the ranges.</param>
    public double[]? Realise(double[] target, double slack)
    {
        const double WholeBox = 1;
        var proposer = new Proposer(Space.Box, new Nearness(formulas, target, WholeBox), target, []);
        var nearest = Outputs.AreFormulasMet(Space.DesignAt(target)) ? new(target, 0, 0) : proposer.Propose(WholeBox, FormulaAims);
        bool IsNear(double[] point) => UnitBox.Distance(point, nearest.Point) <= slack;

        return nearest.Violation > 0 ? null : new Rounder(Space, Outputs, nearest.Point, formulas, FormulaAims, IsNear).Round();
    }

    public void Dispose() => Outputs.Dispose();

    private JudgedTrial Judge(TrialRecord trial, double[] unit) =>
        new(trial, unit, Outputs.Of(trial.Values, Space.MeasuredIn(trial.Values)), Space.Allows(trial.Values));
}

using System.Text.Json.Serialization;
using DslOpt.Explaining;

namespace DslOpt;

/// <summary>One design: its variables, its objectives and how it stands to every constraint. Prints as a design check.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public class DesignReport
{
    private IReadOnlyList<VariableReport>? variables;
    private IReadOnlyList<ObjectiveReport>? objectives;

    internal DesignReport(Problem problem, DesignFacts facts)
    {
        var model = problem.Model;
        Problem = problem;
        Facts = facts;
        Objective = HasValues && model.HasWeights ? model.SwapSign(model.CostOf(facts.Objectives)) : double.NaN;
        IsFeasible = facts.Holds;
        for (var slot = 0; slot < facts.Design.Length; slot++)
        {
            var axis = model.Axes[slot];
            IsFeasible &= axis.Variable.IsParameter || axis.Allows(axis.AsStored(facts.Design[slot]));
        }
    }

    private protected DesignReport(DesignReport report) =>
        (Problem, Facts, Objective, IsFeasible) = (report.Problem, report.Facts, report.Objective, report.IsFeasible);

    /// <summary>The problem that the design belongs to.</summary>
    public Problem Problem { get; }

    /// <summary>
    /// The objective in its own sign. For several, the weighted sum that is minimised, or NaN without weights. With priorities, the first.
    /// </summary>
    public double Objective { get; }

    /// <summary>Whether every objective is finite and every constraint holds, across any tolerances and with the reliability.</summary>
    public bool IsFeasible { get; private protected init; }

    /// <summary>
    /// The sampled share of the scatter in which all constraints hold together. Null without <see cref="ScatterAttribute"/>.
    /// </summary>
    public double? Yield => Facts.Standing?.Tally?.Yield;

    /// <summary>The variables in order of declaration, base classes first, with a line for each element of an array.</summary>
    public IReadOnlyList<VariableReport> Variables => LazyInitializer.EnsureInitialized(ref variables, ListVariables);

    /// <summary>The objectives in order of declaration.</summary>
    public IReadOnlyList<ObjectiveReport> Objectives => LazyInitializer.EnsureInitialized(ref objectives, ListObjectives);

    /// <summary>The constraints in order of declaration, with a line for each element of an array.</summary>
    public IReadOnlyList<ConstraintReport> Constraints => Facts.Constraints;

    internal DesignFacts Facts { get; }

    private bool HasValues => Facts.Objectives.Length > 0;

    /// <inheritdoc/>
    public override string ToString() => ReportText.Of(this);

    private List<VariableReport> ListVariables()
    {
        var printed = new Lazy<double[]?>(Printed);
        var reports = new List<VariableReport>(Facts.Design.Length);
        for (var slot = 0; slot < Facts.Design.Length; slot++)
        {
            if (Problem.Model.Axes[slot] is { Variable.IsParameter: false } axis)
            {
                reports.Add(new(axis, slot, Facts.Design[slot], printed)
                {
                    ShadowPrice = LimitReports.Trusted(Facts.BoundPrices?[slot]),
                    Estimate = Facts.Fit?.InSlot(slot),
                });
            }
        }

        return reports;
    }

    private ObjectiveReport[] ListObjectives()
    {
        var model = Problem.Model;
        var reports = new ObjectiveReport[model.HasObjective ? model.Objectives.Length : 0];
        for (var k = 0; k < reports.Length; k++)
        {
            reports[k] = new(model.Objectives[k], HasValues ? Facts.Objectives[k] : double.NaN);
        }

        return reports;
    }

    private double[]? Printed() =>
        IsFeasible ? new Printing(Problem.Snapshot, Facts.Standing is { } standing ? standing.IsMetBy : null).Of(Facts.Design) : null;
}

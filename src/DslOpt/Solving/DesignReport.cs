using System.Text.Json.Serialization;
using DslOpt.Explaining;

namespace DslOpt;

/// <summary>One design: its variables, its objectives and how it stands to every constraint. Prints as a design check.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public class DesignReport
{
    internal DesignReport(Problem problem, DesignFacts facts)
    {
        var model = problem.Model;
        Problem = problem;
        Facts = facts;
        var printed = new Lazy<double[]?>(Printed);
        var variables = new List<VariableReport>(facts.Design.Length);
        var isAllowed = true;
        for (var slot = 0; slot < facts.Design.Length; slot++)
        {
            if (!model.Axes[slot].Variable.IsParameter)
            {
                variables.Add(new(model.Axes[slot], slot, facts.Design[slot], printed)
                {
                    ShadowPrice = DesignFacts.Trusted(facts.BoundPrices?[slot]),
                    Estimate = facts.Fit?.InSlot(slot),
                });
                isAllowed &= variables[^1].IsAllowed;
            }
        }

        var hasValues = facts.Objectives.Length > 0;
        var objectives = new ObjectiveReport[model.HasObjective ? model.Objectives.Length : 0];
        for (var k = 0; k < objectives.Length; k++)
        {
            objectives[k] = new(model.Objectives[k], hasValues ? facts.Objectives[k] : double.NaN);
        }

        Variables = variables;
        Objectives = objectives;
        Objective = hasValues && model.HasWeights ? model.SwapSign(model.CostOf(facts.Objectives)) : double.NaN;
        IsFeasible = isAllowed && facts.Holds;
    }

    private protected DesignReport(DesignReport report) =>
        (Problem, Facts, Variables, Objectives, Objective, IsFeasible) =
        (report.Problem, report.Facts, report.Variables, report.Objectives, report.Objective, report.IsFeasible);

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
    public IReadOnlyList<VariableReport> Variables { get; }

    /// <summary>The objectives in order of declaration.</summary>
    public IReadOnlyList<ObjectiveReport> Objectives { get; }

    /// <summary>The constraints in order of declaration, with a line for each element of an array.</summary>
    public IReadOnlyList<ConstraintReport> Constraints => Facts.Constraints;

    internal DesignFacts Facts { get; }

    /// <inheritdoc/>
    public override string ToString() => ReportText.Of(this);

    private double[]? Printed() =>
        IsFeasible ? new Printing(Problem.Snapshot, Facts.Standing is { } standing ? standing.IsMetBy : null).Of(Facts.Design) : null;
}

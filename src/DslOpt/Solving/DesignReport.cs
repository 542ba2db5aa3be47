using DslOpt.Explaining;
using DslOpt.Modelling;

namespace DslOpt;

/// <summary>One design: its variables, its objectives and every constraint's margin. Prints as a table.</summary>
public class DesignReport
{
    /// <summary>Empty readings stand for a design that has no values, because it failed or the run ended first.</summary>
    internal DesignReport(Problem problem, ReadOnlySpan<double> design, ReadOnlySpan<double> readings, Sensitivity? sensitivity)
    {
        var model = problem.Model;
        Problem = problem;
        var variables = new VariableReport[design.Length];
        var isAllowed = true;
        for (var slot = 0; slot < design.Length; slot++)
        {
            variables[slot] = new(model.Axes[slot], design[slot]) { ShadowPrice = Trusted(sensitivity?.BoundPrices?[slot] ?? double.NaN) };
            isAllowed &= variables[slot].IsAllowed;
        }

        var objectives = new ObjectiveReport[model.HasObjective ? model.Objectives.Length : 0];
        for (var k = 0; k < objectives.Length; k++)
        {
            objectives[k] = new(model.Objectives[k], readings.IsEmpty ? double.NaN : readings[k]);
        }

        (Variables, Objectives) = (variables, objectives);
        Constraints = readings.IsEmpty ? [] : ReportConstraints(model, readings, sensitivity);
        Objective = readings.IsEmpty || !model.HasWeights ? double.NaN : model.SwapSign(model.CostOf(readings));
        IsFeasible = isAllowed && !readings.IsEmpty && model.Judge(readings).IsFeasible;
    }

    private protected DesignReport(DesignReport report) =>
        (Problem, Variables, Objectives, Constraints, Objective, IsFeasible) =
        (report.Problem, report.Variables, report.Objectives, report.Constraints, report.Objective, report.IsFeasible);

    /// <summary>The problem that the design belongs to.</summary>
    public Problem Problem { get; }

    /// <summary>The objective in its own sign. For several, the weighted sum that is minimised, or NaN without weights.</summary>
    public double Objective { get; }

    /// <summary>Whether every constraint holds and every objective is finite.</summary>
    public bool IsFeasible { get; private protected init; }

    /// <summary>The variables in order of declaration, base classes first, with a line for each element of an array.</summary>
    public IReadOnlyList<VariableReport> Variables { get; }

    /// <summary>The objectives in order of declaration.</summary>
    public IReadOnlyList<ObjectiveReport> Objectives { get; }

    /// <summary>The constraints in order of declaration, with a line for each element of an array.</summary>
    public IReadOnlyList<ConstraintReport> Constraints { get; }

    /// <inheritdoc/>
    public override string ToString() => ReportText.Of(this);

    private static double? Trusted(double price) => double.IsNaN(price) ? null : price;

    private static List<ConstraintReport> ReportConstraints(Model model, ReadOnlySpan<double> readings, Sensitivity? sensitivity)
    {
        var margins = new double[model.CountMargins(readings)];
        model.WriteMargins(readings, margins);
        var reports = new List<ConstraintReport>();
        var row = 0;
        for (var walk = new ConstraintWalk(model, readings); walk.MoveNext();)
        {
            var constraint = walk.Constraint;
            var lines = constraint.IsArray ? walk.Readings.Length : 1;
            for (var line = 0; line < lines; line++)
            {
                var (margin, price, isActive, conflicts) = (double.PositiveInfinity, 0.0, constraint.IsEquality, false);
                for (var end = row + (constraint is { IsRule: true, IsArray: false } ? constraint.Parts : constraint.Limits.Length); row < end; row++)
                {
                    margin = Math.Min(margin, margins[row]);
                    price += sensitivity?.Prices?[row] ?? double.NaN;
                    conflicts |= sensitivity?.Conflicts[row] ?? false;
                    isActive |= sensitivity?.IsActive[row] ?? margins[row] == 0;
                }

                var value = constraint.IsRule ? (margin >= 0 ? 1 : 0) : walk.Readings[line];
                margin = constraint.IsRule && double.IsPositiveInfinity(margin) ? 1 : margin;
                reports.Add(new(constraint, constraint.IsArray ? line : -1, value, margin)
                {
                    IsActive = isActive && margin >= 0,
                    IsInConflict = conflicts,
                    ShadowPrice = Trusted(price),
                });
            }
        }

        return reports;
    }
}

using System.Text;
using DslOpt.Modelling;
using DslOpt.Uncertainty;
using static DslOpt.Modelling.NumberText;

namespace DslOpt;

/// <summary>A report as plain text, the same in every culture.</summary>
internal static class ReportText
{
    /// <summary>Of a longer array only so many elements are shown, and of more constraints the notable ones come first.</summary>
    public const int ElementsShown = 12;

    public const string NotConfirmed = "NOT CONFIRMED as feasible. The notes below say why.";

    public static string Of(DesignReport report)
    {
        var text = new StringBuilder(report.Problem.Name).Append(": ").AppendLine(Verdict(report));
        AppendObjectives(text, report);
        AppendVariables(text, report);
        AppendConstraints(text, report);
        report.Facts.Fit?.AppendTo(text);
        text.AppendLine();
        foreach (var remark in Remarks(report))
        {
            text.AppendFolded(remark);
        }

        (report as Result)?.Run.AppendTo(text);
        if (report is Result { IsFeasible: true, IsUnbounded: false, Run.Options.Proof: ProofEffort.Off, Problem.Model.HasObjective: true })
        {
            text.AppendLine("Best found: no proof was tried.");
        }

        return text.ToString().TrimEnd();
    }

    public static string Verdict(DesignReport report) => report switch
    {
        Result { IsUnbounded: true } => "UNBOUNDED. No design is best; this one is only feasible.",
        { IsFeasible: true } => "feasible",
        Result { Evaluations: 0 } => "no design was evaluated",
        Result { Run.IsConfirmed: false } => NotConfirmed,
        Result { History.Count: 0 } => "NOT FEASIBLE. No design gave finite values.",
        Result => "NOT FEASIBLE. No feasible design was found; this one violates least.",
        _ => "NOT FEASIBLE",
    };

    /// <summary>The sentences that a result's notes do not hold.</summary>
    public static IEnumerable<string> Remarks(DesignReport report)
    {
        if (report is Result)
        {
            return CheckLine.Costliest(report) is { } costliest ? [costliest] : [];
        }

        return report.Facts.Standing is { } standing ? new Findings(standing).OfDesign() : [];
    }

    /// <summary>The lines of each array, and of each member that many parts have, in the order of their first lines.</summary>
    public static IEnumerable<IGrouping<string, T>> Families<T>(IEnumerable<T> lines)
        where T : MemberReport => lines.GroupBy(line => line.Family);

    public static string Range(Axis axis) => axis.Declared switch
    {
        _ when axis.IsChoice => "",
        _ when axis.IsFixed => "fixed",
        (double.NegativeInfinity, double.PositiveInfinity) => "any",
        (double.NegativeInfinity, var max) => $"up to {Value(axis, max)}",
        (var min, double.PositiveInfinity) => $"from {Value(axis, min)}",
        var (min, max) => $"{Value(axis, min)} to {Value(axis, max)}",
    };

    public static string StateOf(VariableReport variable) =>
        !variable.IsAllowed ? "NOT ALLOWED" : variable.Side switch { < 0 => "at min", > 0 => "at max", _ => "" };

    private static void AppendObjectives(StringBuilder text, DesignReport report)
    {
        var table = new TextTable("Objective", ">Value", "Unit", "Goal", "Description");
        foreach (var objective in report.Objectives)
        {
            var priority = report.Problem.Model.HasPriorities ? $", priority {Number(objective.Priority!.Value)}" : "";
            var goal = (objective.Goal == Goal.Maximize ? "maximise" : "minimise") + priority;
            table.Add(objective.Name, Number(objective.Value, "G10"), objective.Unit ?? "", goal, objective.Description ?? "");
        }

        if (report.Problem.Model is { SoleGoal: null, HasWeights: true })
        {
            table.Add("Weighted sum", Number(report.Objective, "G10"), "", "minimise", "");
        }

        table.AppendTo(text);
    }

    private static void AppendVariables(StringBuilder text, DesignReport report)
    {
        var table = new TextTable(
            "Variable", ">Value", ">Std. error", "95 % interval", "Unit", "Range", "State", ">Shadow price", "Description");
        var (shown, summaries) = Select(report.Variables, variable => !variable.IsAllowed, SummaryOf);
        var described = new HashSet<string>();
        foreach (var variable in shown)
        {
            var price = CheckLine.Price(variable.IsAtBound, variable.ShadowPrice);
            var description = described.Add(variable.Family) ? variable.Description : null;
            table.Add(
                variable.Name,
                variable.Text,
                variable.Estimate?.ErrorText ?? "",
                variable.Estimate?.IntervalText ?? "",
                variable.Unit ?? "",
                Range(variable.Axis),
                StateOf(variable),
                price,
                description ?? "");
        }

        table.AppendTo(text);
        summaries.ForEach(text.AppendFolded);
    }

    private static void AppendConstraints(StringBuilder text, DesignReport report)
    {
        var table = new TextTable(
            "Constraint", ">Value", "Limit", ">Margin", "Unit", ">Used", ">Fails", "State", ">Shadow price", "Description");
        var (shown, summaries) = Select(report.Constraints, constraint => !constraint.IsSatisfied || constraint.IsActive, SummaryOf);
        var described = new HashSet<string>();
        foreach (var constraint in shown.OrderBy(line => report.Constraints.Count > ElementsShown ? CheckLine.Rank(line) : 0))
        {
            var line = new CheckLine(constraint);
            var price = CheckLine.Price(constraint.IsActive, constraint.ShadowPrice);
            var description = described.Add(constraint.Family) ? constraint.Description : null;
            table.Add(
                constraint.Name,
                line.Value,
                line.Limit,
                line.Margin,
                constraint.Unit ?? "",
                line.UsedText,
                line.Fails,
                line.State,
                price,
                description ?? "");
        }

        table.AppendTo(text);
        summaries.ForEach(text.AppendFolded);
    }

    /// <summary>Of a long family only some lines are shown, the notable ones if there are any, and a sentence sums up all.</summary>
    private static (IEnumerable<T> Shown, List<string> Summaries) Select<T>(
        IReadOnlyList<T> lines, Func<T, bool> isNotable, Func<List<T>, string> summaryOf)
        where T : MemberReport
    {
        var shown = new HashSet<T>();
        var summaries = new List<string>();
        foreach (var family in Families(lines))
        {
            List<T> all = [.. family];
            var isLong = all.Count > ElementsShown;
            var notable = isLong ? all.Where(isNotable).OrderBy(line => line is ConstraintReport { IsSatisfied: true }).ToList() : [];
            var chosen = (notable.Count > 0 ? notable : all).Take(ElementsShown).ToList();
            shown.UnionWith(chosen);
            if (isLong)
            {
                summaries.Add($"{family.Key} ({Number(all.Count - chosen.Count, "N0")} more): {summaryOf(all)}.");
            }
        }

        return (lines.Where(shown.Contains), summaries);
    }

    public static string SummaryOf(List<VariableReport> family)
    {
        var count = Number(family.Count, "N0");
        if (family[0].Axis.IsChoice)
        {
            return $"the {count} take {family.DistinctBy(variable => variable.Value).Count()} different values";
        }

        var atBounds = family.Count(variable => variable.IsAtBound);
        var (least, most) = (family.MinBy(variable => variable.Value)!, family.MaxBy(variable => variable.Value)!);
        return $"all {count} lie from {EndOf(least)} to {EndOf(most)}" + (atBounds > 0 ? $", {Number(atBounds, "N0")} at a bound" : "");
    }

    private static string EndOf(VariableReport variable)
    {
        var side = variable.Side;
        return Value(variable.Axis, side < 0 ? variable.Min : side > 0 ? variable.Max : variable.Value);
    }

    public static string SummaryOf(List<ConstraintReport> family)
    {
        var violated = Number(family.Count(line => !line.IsSatisfied), "N0");
        return $"of {Number(family.Count, "N0")}, {Number(family.Count(line => line.IsActive), "N0")} active and {violated} violated";
    }
}

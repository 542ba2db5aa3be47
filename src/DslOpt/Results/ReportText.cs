using System.Globalization;
using System.Text;
using DslOpt.Modelling;

namespace DslOpt;

/// <summary>A report as plain text, the same in every culture.</summary>
internal static class ReportText
{
    private const int ElementsShown = 12;
    private const int ValuesInAMessage = 20;

    public static string Number(double value, string format = "G7") => (value + 0).ToString(format, CultureInfo.InvariantCulture).Replace('E', 'e');

    public static string Margin(double margin) => Math.Abs(margin) == -CompilerServices.Verdict.JustFails ? "0" : Number(margin, Math.Abs(margin) is >= 1e4 and < 1e7 ? "F0" : "G4");

    public static string Value(Axis axis, double value) => axis.NameOf(value) ?? Number(value, axis.IsInteger ? "F0" : "G7");

    /// <summary>A design with all its digits, so that it can be typed in again.</summary>
    public static string Design(Model model, double[] design)
    {
        var values = model.Axes.Take(ValuesInAMessage).Select((axis, slot) => $"{axis.Name} = {axis.NameOf(design[slot]) ?? Settings.Show(design[slot])}");
        return string.Join(", ", values) + (design.Length > ValuesInAMessage ? $" and {design.Length - ValuesInAMessage} more" : "");
    }

    public static string Of(DesignReport report)
    {
        var text = new StringBuilder(report.Problem.Name).Append(": ").AppendLine(Verdict(report));
        AppendObjectives(text, report);
        AppendVariables(text, report);
        AppendConstraints(text, report);
        if (report is Result result)
        {
            AppendRun(text.AppendLine(), result);
        }

        return text.ToString().TrimEnd();
    }

    private static string Verdict(DesignReport report) => report switch
    {
        { IsFeasible: true } => "feasible",
        Result { Evaluations: 0 } => "no design was evaluated",
        Result { History.Count: 0 } => "NOT FEASIBLE. No design gave finite values.",
        Result => "NOT FEASIBLE. No feasible design was found; this one violates least.",
        _ => "NOT FEASIBLE",
    };

    private static void AppendObjectives(StringBuilder text, DesignReport report)
    {
        var table = new TextTable("Objective", ">Value", "Unit", "Goal", "Description");
        foreach (var objective in report.Objectives)
        {
            var goal = objective.Goal == Goal.Maximize ? "maximise" : "minimise";
            table.Add(objective.Name, Number(objective.Value, "G10"), objective.Unit ?? "", goal, objective.Description ?? "");
        }

        if (report.Objectives.Count > 1 && report.Problem.Model.HasWeights)
        {
            table.Add("Weighted sum", Number(report.Objective, "G10"), "", "minimise", "");
        }

        table.AppendTo(text);
    }

    private static void AppendVariables(StringBuilder text, DesignReport report)
    {
        var table = new TextTable("Variable", ">Value", "Unit", "Range", "State", ">Shadow price", "Description");
        AddLines(table, report.Variables, variable => !variable.IsAllowed, variable =>
        {
            var axis = variable.Axis;
            var range = axis.IsChoice ? "" : axis.IsFixed ? "fixed" : $"{Value(axis, axis.Min)} to {Value(axis, axis.Max)}";
            var state = !variable.IsAllowed ? "NOT ALLOWED" : axis.SideOf(variable.Value) switch { < 0 => "at min", > 0 => "at max", _ => "" };
            return [variable.Name, variable.Text, variable.Unit ?? "", range, state, Price(variable.IsAtBound, variable.ShadowPrice), DescriptionOf(variable)];
        });
        table.AppendTo(text);
    }

    private static void AppendConstraints(StringBuilder text, DesignReport report)
    {
        var table = new TextTable("Constraint", ">Margin", "Unit", "State", ">Shadow price", "Description");
        AddLines(table, report.Constraints, constraint => !constraint.IsSatisfied || constraint.IsActive, constraint =>
        {
            var state = !constraint.IsSatisfied ? "VIOLATED" : constraint.IsActive ? "active" : "holds";
            return [constraint.Name, Margin(constraint.Margin), constraint.Unit ?? "", state, Price(constraint.IsActive, constraint.ShadowPrice), DescriptionOf(constraint)];
        });
        table.AppendTo(text);
    }

    /// <summary>Adds a line per member. Of a long array only some elements are shown, the notable ones if there are any.</summary>
    private static void AddLines<T>(TextTable table, IReadOnlyList<T> lines, Predicate<T> isNotable, Func<T, string[]> cellsOf)
        where T : MemberReport
    {
        for (var start = 0; start < lines.Count;)
        {
            var array = lines[start].ArrayName;
            var elements = new List<T> { lines[start++] };
            while (array is not null && start < lines.Count && lines[start].ArrayName == array)
            {
                elements.Add(lines[start++]);
            }

            var shown = elements.Count > ElementsShown && elements.Exists(isNotable) ? elements.FindAll(isNotable) : elements;
            var count = Math.Min(shown.Count, ElementsShown);
            for (var i = 0; i < count; i++)
            {
                table.Add(cellsOf(shown[i]));
            }

            if (count < elements.Count)
            {
                table.Add([$"({elements.Count - count} more)", .. Enumerable.Repeat("", cellsOf(shown[0]).Length - 1)]);
            }
        }
    }

    private static string DescriptionOf(MemberReport line) => line.ArrayName is null || line.Name.EndsWith("[0]", StringComparison.Ordinal) ? line.Description ?? "" : "";

    private static string Price(bool isActive, double? price) => isActive && price is { } value ? Number(value) : "";

    private static void AppendRun(StringBuilder text, Result result)
    {
        var reason = result.StopReason switch
        {
            StopReason.MaxEvaluations => "the budget is spent",
            StopReason.Converged => "converged",
            StopReason.TargetReached => "the target is reached",
            StopReason.TimeLimit => "the time limit has passed",
            StopReason.Cancelled => "cancelled",
            _ => "an evaluation failed",
        };
        var gradients = result.Gradients > 0 ? $" ({Number(result.Gradients, "N0")} gradients)" : "";
        var time = result.Elapsed.TotalSeconds < 1 ? Number(result.Elapsed.TotalMilliseconds, "0.#") + " ms" : Number(result.Elapsed.TotalSeconds, "0.#") + " s";
        text.Append(result.Algorithm.Name).Append(", seed ").Append(Number(result.Seed, "F0")).Append(": ").Append(reason).Append(" after ")
            .Append(Number(result.Evaluations, "N0")).Append(" evaluations").Append(gradients).Append(" in ").Append(time).AppendLine(".");
        if (result.NonFiniteEvaluations > 0)
        {
            text.Append(Number(result.NonFiniteEvaluations, "N0")).AppendLine(" evaluations gave NaN or infinity.");
        }

        if (result.FailedEvaluations > 0)
        {
            text.Append(Number(result.FailedEvaluations, "N0")).Append(" evaluations failed. The first: ").AppendLine(result.FailureCauses[0]);
        }

        foreach (var note in result.Notes)
        {
            text.AppendLine(note);
        }
    }
}

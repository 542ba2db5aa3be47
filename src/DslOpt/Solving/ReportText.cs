using System.Text;
using static DslOpt.Modelling.NumberText;

namespace DslOpt;

/// <summary>A report as plain text, the same in every culture.</summary>
internal static class ReportText
{
    private const int ElementsShown = 12;

    public static string Of(DesignReport report)
    {
        var text = new StringBuilder(report.Problem.Name).Append(": ").AppendLine(Verdict(report));
        AppendObjectives(text, report);
        AppendVariables(text, report);
        AppendConstraints(text, report);
        if (report is Result result)
        {
            result.Run.AppendTo(text.AppendLine());
        }

        return text.ToString().TrimEnd();
    }

    private static string Verdict(DesignReport report) => report switch
    {
        { IsFeasible: true } => "feasible",
        Result { Evaluations: 0 } => "no design was evaluated",
        Result { Run.IsConfirmed: false } => "NOT CONFIRMED as feasible. The notes below say why.",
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
}

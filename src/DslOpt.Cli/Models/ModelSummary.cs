using System.Collections;
using System.Globalization;
using System.Text;
using DslOpt.Cli.Input;
using DslOpt.Cli.Output;
using DslOpt.CompilerServices;
using DslOpt.Modelling;
using DslOpt.Tables;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Cli.Models;

/// <summary>What a model consists of, without evaluating it.</summary>
internal static class ModelSummary
{
    private const int ValuesShown = 6;

    public static string Of(Problem problem, ProblemType type)
    {
        var model = problem.Model;
        var text = new StringBuilder(problem.Name).Append(": ")
            .AppendJoin(
                ", ",
                Count(problem.VariableCount, "variable"),
                Count(model.HasObjective ? model.Objectives.Length : 0, "objective"),
                Count(model.Constraints.Length, "constraint")).AppendLine();
        text.Append(model.Description is null ? "" : model.Description + "\n");
        var variables = new TextTable("Variable", "Kind", "Range", "Unit");
        foreach (var axes in model.Axes.GroupBy(axis => axis.Variable).Where(axes => !axes.Key.IsParameter))
        {
            var (first, name) = (axes.First(), axes.Key.Label.Name);
            var range = first.IsChoice || first.IsCatalogue
                ? Levels(first)
                : $"{Value(first, axes.Min(axis => axis.Declared.Min))} to {Value(first, axes.Max(axis => axis.Declared.Max))}";
            variables.Add(axes.Key.IsArray ? $"{name}[{axes.Key.Length}]" : name, KindOf(first), range, axes.Key.Label.Unit ?? "");
        }

        var objectives = new TextTable("Objective", "Goal", ">Weight", "Unit", "Path");
        foreach (var (label, goal, weight, isFormula) in model.HasObjective ? model.Objectives : [])
        {
            objectives.Add(
                label.Name,
                goal == Goal.Maximize ? "maximise" : "minimise",
                double.IsNaN(weight) ? "" : Number(weight),
                label.Unit ?? "",
                PathOf(isFormula));
        }

        var constraints = new TextTable("Constraint", "Must be", "Unit", "Path");
        Array.ForEach(model.Constraints, constraint => constraints.Add(
            constraint.Label.Name + (constraint.IsArray ? "[]" : ""),
            Demand(constraint),
            constraint.Label.Unit ?? "",
            PathOf(constraint.IsFormula)));

        // Only a parameter that an evaluation reads is of interest; a simulation's outputs are writable too.
        var parameters = new TextTable("Parameter", "Value", "Unit");
        var written = problem.Snapshot.Declared.Has(ModelTraits.Simulated)
            ? type.Parameters.Where(parameter => !IsRead(problem, parameter.Name))
            : [];
        var measured = type.Parameters.Where(parameter =>
            Array.Exists(model.Variables, known => known.IsMeasured && known.Label.Name == parameter.Name));
        foreach (var parameter in type.Parameters.Except(written.Where(parameter => parameter.Member is not null)).Except(measured))
        {
            parameters.Add(parameter.Name, Show(parameter.ValueIn(problem.Template)), parameter.Unit ?? ColumnUnits(parameter.Type));
        }

        Array.ForEach([variables, objectives, constraints, parameters, Variations(model)], table => table.AppendTo(text));
        foreach (var member in model.IsAllFormulas ? [] : problem.Snapshot.Recorded?.Unread.Take(ValuesShown) ?? [])
        {
            text.Append($"\nOPT201: '{member.Name}' takes the general path because {member.Reason}.\n");
        }

        text.Append(Explaining.Cautions.AboutFlags(model) is { } flags ? $"\nwarning OPT201: {flags}\n" : "");
        text.Append(model.NeedOfExperiments is { } need ? $"\n{need}\n"
            : model.HasWeights ? $"\nThe plan: {problem.DescribePlan()}.\n"
            : "\nThe objectives have no weights, so solve it with --pareto.\n");
        text.Append(model.SharedState is { } reason ? $"\nIt must run on one thread: {reason}.\n" : "");
        return text.ToString().TrimEnd();
    }

    public static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private static TextTable Variations(Model model)
    {
        var table = new TextTable("Varies", "As", ">By");
        foreach (var variation in model.Variations.DistinctBy(variation =>
            (model.Axes[variation.Slot].Variable.Label.Family, variation.IsScatter)))
        {
            var label = model.Axes[variation.Slot].Variable.Label;
            var size = variation.IsRelative ? Percent(variation.Size, "G7") : $"{Number(variation.Size)} {label.Unit}".TrimEnd();
            table.Add(label.Family, variation.Distribution is { } shape ? $"{shape} scatter" : "Tolerance", size);
        }

        return table;
    }

    /// <summary>For a catalogue, as in "Area in mm², Mass in kg".</summary>
    private static string ColumnUnits(Type list) => TableSettings.ItemOf(list) is { } item && !Values.IsPlain(item)
        ? string.Join(", ", new RowType(item, null).Slots
            .Select(slot => RowType.UnitOf(item, slot.Name) is { } unit ? $"{slot.Name} in {unit}" : null).OfType<string>())
        : "";

    private static bool IsRead(Problem problem, string parameter) =>
        problem.Snapshot.Identify().Parameters.ContainsKey(parameter)
            || Array.Exists(problem.Model.Variables, known => known.Label.Name == parameter);

    private static string PathOf(bool isFormula) => isFormula ? "formula" : "general";

    private static string KindOf(Axis axis) =>
        (axis.Variable.IsPermutation ? "permutation"
            : axis.IsChoice ? "choice"
            : axis.IsCatalogue ? "catalogue"
            : axis.IsInteger && axis.Step == 1 ? "integer"
            : axis.IsDiscrete ? $"steps of {Number(axis.Step)}"
            : "real") + (axis.IsLog ? ", log scale" : "");

    private static string Levels(Axis axis) =>
        Some(Enumerable.Range(0, (int)axis.LastLevel + 1).Select(level => Value(axis, axis.ValueAt(level))));

    private static string Demand(ConstraintSpec constraint) => constraint.IsRule ? "true"
        : constraint.IsEquality ? $"{Number(constraint.Limits[0].Value)} ± {Number(constraint.Limits[0].Tolerance)}"
        : string.Join(" and ", constraint.Limits.Select(limit => $"{(limit.Sign > 0 ? "at least" : "at most")} {Number(limit.Value)}"));

    private static string Show(object? value) => value switch
    {
        ICollection rows when TableSettings.ItemOf(value.GetType()) is { } item && !Values.IsPlain(item) => Count(rows.Count, "row"),
        ICollection items => Some(items.Cast<object>().Select(Show)),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private static string Some(IEnumerable<string> values) =>
        string.Join(", ", values.Take(ValuesShown + 1).Select((value, i) => i < ValuesShown ? value : "…"));
}

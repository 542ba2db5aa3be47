using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;
using DslOpt.Generators.State;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>Writes the member of the adapter that says what the class is: Describe.</summary>
internal sealed class DescriptionWriter(CodeWriter code, ProblemClass problem, ClassFormulas formulas, Effects effects, MemberAccess access)
{
    public void WriteDescribe()
    {
        code.Open("void __IProblem.Describe(__Services.ModelBuilder __model)");
        var isExact = formulas.ReadsOverridable || effects.RunsOverridable ? "__isExact" : "true";
        if (isExact != "true")
        {
            code.Line($"var __isExact = {AdapterWriter.IsExactType(problem)};");
        }

        code.Line($"__model.Name = {Text(problem.Type.Name)};");
        code.Line($"__model.Description = {Text(Summaries.Of(problem.Type))};");
        code.Line($"__model.Traits = {string.Join(" | ", Traits().DefaultIfEmpty("None").Select(trait => $"__Services.ModelTraits.{trait}"))};");
        if (!problem.IsThreadSafe && (effects.SharedState is not null || effects.RunsOverridable))
        {
            var subclass = Text($"the instance is of a subclass that may override members of {problem.Type.Name} and has no [Problem] of its own");
            code.Line($"__model.SharedState = {(effects.SharedState is { } reason ? Text(reason) : $"__isExact ? null : {subclass}")};");
        }

        problem.Variables.ForEach(WriteVariable);
        foreach (var formula in formulas.Members)
        {
            var isFormula = formulas.IsFormula(formula) ? isExact : "false";
            var label = Label(formula.Member);
            code.Line(formula.Member switch
            {
                ObjectiveMember objective =>
                    $"__model.Objective({label}, global::DslOpt.Goal.{(objective.IsMaximized ? "Maximize" : "Minimize")}, {Numbers.Literal(objective.Weight)}, isFormula: {isFormula});",
                ConstraintMember { IsRule: false } limit =>
                    $"__model.Limit({label}, {Int(limit.IsArray ? formula.Readings.Count : -1)}, {Numbers.Literal(limit.AtLeast)}, {Numbers.Literal(limit.AtMost)}, {Numbers.Literal(limit.IsExact ? null : limit.Tolerance)}, isFormula: {isFormula});",
                _ => $"__model.Rule({label}, {Int(Math.Max(1, formula.Readings.Count))}, isFormula: {isFormula});",
            });
        }

        if (!formulas.IsPure && formulas.Members.TrueForAll(formulas.IsFormula) && problem.Simulations.Count == 0)
        {
            code.Line("__model.Traits |= __Services.ModelTraits.RunsSetters;");
        }

        code.Close();
    }

    private static string Label(AnnotatedMember member) => $"new({Text(member.Name)}, {Text(member.Unit)}, {Text(Summaries.Of(member.Symbol))})";

    private IEnumerable<string> Traits() => new[]
    {
        problem.IsNoisy ? "Noisy" : null,
        problem.Simulations.Count > 0 ? "Simulated" : null,
        problem.Simulations.Exists(simulation => !simulation.ReturnsVoid) ? "Asynchronous" : null,
        problem.Simulations.Exists(simulation => !simulation.Parameters.IsEmpty) ? "Cancellable" : null,
        effects.SharedState is not null ? "SharesState" : null,
        formulas.IsPiecewise ? "Piecewise" : null,
    }.OfType<string>();

    private void WriteVariable(VariableMember variable)
    {
        var count = !variable.IsArray ? "-1" : variable.Count is { } given ? Int(given) : $"{access.Read(variable.Symbol)}?.Length ?? 0";
        if (variable.Values is { } values)
        {
            var names = variable.Names is null ? "null" : $"[{string.Join(", ", variable.Names.Select(Text))}]";
            code.Line($"__model.Choice({Label(variable)}, {count}, [{string.Join(", ", values.Select(value => Numbers.Literal(value)))}], {names});");
            return;
        }

        code.Line($"__model.Range({Label(variable)}, {count}, {Bounds(variable.MinFrom, variable.Min)}, {Bounds(variable.MaxFrom, variable.Max)}, "
            + $"isInteger: {Bool(variable.IsInteger)}, step: {Numbers.Literal(variable.Step)}, global::DslOpt.Scale.{(variable.IsLog ? "Log" : "Linear")});");
    }

    private string Bounds(ISymbol? source, double? constant) =>
        source is null ? $"[{Numbers.Literal(constant)}]" : source.ValueType() is IArrayTypeSymbol ? $"[.. {access.Read(source)} ?? []]" : $"[{access.Read(source)}]";
}

using System.Globalization;
using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;
using DslOpt.Generators.State;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>Writes the members of the adapter that say what the class is: Describe and Identify.</summary>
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

    public void WriteIdentify()
    {
        code.Open("void __IProblem.Identify(__Services.IdentityBuilder __identity)");
        var sources = effects.Reached.GroupBy(method => DisplayName(method.AssociatedSymbol ?? method)).Select(overloads => (
            Name: overloads.Key,
            Parts: overloads.Select(method => Hash(method.BodySyntax(problem.Compilation)!.DescendantTokens().Select(token => token.Text))).OrderBy(hash => hash, StringComparer.Ordinal).AsEnumerable()));
        var constants = effects.Used.OfType<IFieldSymbol>().Where(field => field.IsConst)
            .Select(field => (Name: DisplayName(field), Parts: (IEnumerable<string>)[Convert.ToString(field.ConstantValue, CultureInfo.InvariantCulture) ?? ""]));
        foreach (var (name, parts) in sources.Concat(constants).OrderBy(source => source.Name, StringComparer.Ordinal))
        {
            code.Line($"__identity.Source({Text(name)}, {Text(Hash(parts))});");
        }

        var variables = new HashSet<ISymbol>(problem.Variables.Select(variable => variable.Symbol.Root()), SymbolEqualityComparer.Default);
        var parameters = effects.Used.Where(member => !effects.Written.Contains(member) && !variables.Contains(member.Root()) && member is not IFieldSymbol { IsConst: true }
            && (!member.IsStatic || member.IsReachableFrom(problem)) && member.ValueType() is { IsRefLikeType: false, TypeKind: not (TypeKind.Pointer or TypeKind.FunctionPointer) });
        foreach (var member in parameters.OrderBy(DisplayName, StringComparer.Ordinal))
        {
            code.Line($"__identity.Parameter({Text(DisplayName(member))}, {access.Read(member)});");
        }

        code.Close();
    }

    private static string Hash(IEnumerable<string> parts) => Numbers.Hash(parts).ToString("x16", CultureInfo.InvariantCulture);

    private static string Label(AnnotatedMember member) => $"new({Text(member.Name)}, {Text(member.Unit)}, {Text(Summaries.Of(member.Symbol))})";

    private string DisplayName(ISymbol member) =>
        problem.Type.WithBases().Any(type => type.OriginalDefinition.Is(member.ContainingType.OriginalDefinition)) ? member.Name : $"{member.ContainingType.Name}.{member.Name}";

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

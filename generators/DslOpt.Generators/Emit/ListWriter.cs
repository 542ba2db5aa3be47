using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>Writes List, which hands each step of an evaluation to the reader of compiled code as a lambda.</summary>
internal sealed class ListWriter(CodeWriter code, ProblemClass problem, PartsWriter parts, DesignWriter design)
{
    private const string Yield = "__Services.MemberList.Yield";

    public void Write()
    {
        code.Open("void __IProblem.List(__Services.MemberList __members)");
        if (problem.Objectives.Count == 0)
        {
            code.Line($"__members.Output(() => {Yield}(0d));");
        }

        parts.ForEachOwner(WriteSteps);
        code.Close();
    }

    /// <summary>A lambda that yields the values of an output, or those of its limit.</summary>
    private static string Yielding(OutputMember output, ISymbol source, MemberAccess access)
    {
        var (value, nesting, loops) = (access.Read(source), Nesting.Of(source.ValueType()!), "");
        if (output is ConstraintMember { KeyedLimits: { } keys })
        {
            var limits = access.Read(keys);
            loops = $"var __all = {value}; if (__all.Count != {limits}.Count) throw null; foreach (var __key in {limits}.Keys) ";
            value = "__all[__key]";
        }

        foreach (var level in loops.Length == 0 ? nesting.Levels : [])
        {
            // As a sequence, an array that was filtered gives each item at its own place.
            var items = level is IArrayTypeSymbol { IsSZArray: true, ElementType: var item }
                ? $"(global::System.Collections.Generic.IEnumerable<{TypeName(item)}>){value}"
                : Nesting.IsDictionary(level) ? $"{value}.Values" : value;
            var guard = loops.Length > 0 && level.IsReferenceType ? $"if ({value} is not null) " : "";
            value = loops.Length == 0 ? "__item" : value + "s";
            loops += $"{guard}foreach (var {value} in {items}) ";
        }

        value = nesting.NamedValue is null ? value : $"{value}.Item2";
        var type = nesting.NamedValue ?? nesting.Element;
        var number = type.SpecialType == SpecialType.System_Boolean ? value : access.Units.NumberOf(output, type, value);
        return loops.Length == 0 ? $"() => {Yield}({number})" : $"() => {{ {loops}{Yield}({number}); }}";
    }

    private void WriteSteps(ProblemClass owner, MemberAccess access)
    {
        foreach (var variable in owner.Variables)
        {
            code.Open("__members.Variable(__design =>");
            code.Line("var __slot = 0;");
            design.Write(variable, access);
            code.Close(");");
        }

        foreach (var simulation in owner.Simulations)
        {
            var call = access.Invoke(simulation, simulation.Parameters.IsEmpty ? "" : "default");
            var wait = simulation.ReturnsVoid ? "" : ".GetAwaiter().GetResult()";
            code.Line($"__members.Simulation({Text(simulation.Name)}, () => {call}{wait});");
        }

        foreach (var output in owner.Outputs)
        {
            var limits = output is ConstraintMember { MovingLimit: { } limit } ? $", {Yielding(output, limit, access)}" : "";
            code.Line($"__members.Output({Yielding(output, output.Symbol, access)}{limits});");
        }
    }
}

using DslOpt.Generators.Declarations;
using DslOpt.Generators.State;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>Writes the members of the adapter that copy an instance, move a design in and out of it, and simulate it.</summary>
internal sealed class StateWriter(CodeWriter code, ProblemClass problem, Effects effects, MemberAccess access)
{
    public void WriteCopy() => new CopyWriter(code, problem, effects, access).Write();

    public void WriteWrite()
    {
        code.Open("void __IProblem.Write(global::System.ReadOnlySpan<double> __design)");
        code.Line("var __slot = 0;");
        foreach (var (variable, ordinal) in problem.Variables.Select((variable, ordinal) => (variable, ordinal)))
        {
            var next = variable.ElementType.SpecialType switch
            {
                SpecialType.System_Double => "__design[__slot++]",
                SpecialType.System_Boolean => "__design[__slot++] != 0",
                _ => $"({TypeName(variable.ElementType)})__design[__slot++]",
            };
            if (!variable.IsArray)
            {
                code.Line(access.Write(variable.Symbol, next));
                continue;
            }

            var (array, current) = ($"__array{Int(ordinal)}", access.Read(variable.Symbol));
            code.Line($"var {array} = {(variable.Count is { } count ? $"{current}?.Length == {Int(count)} ? {current} : new {TypeName(variable.ElementType)}[{Int(count)}]" : current)};");
            code.Line($"for (var __i = 0; __i < {array}.Length; __i++) {array}[__i] = {next};");
            code.Line(access.Write(variable.Symbol, array));
        }

        code.Close();
    }

    public void WriteRead()
    {
        code.Open("void __IProblem.Read(__Services.Readings __design)");
        foreach (var variable in problem.Variables)
        {
            var value = variable.IsArray ? "__item" : access.Read(variable.Symbol);
            var add = $"__design.Add({(variable.ElementType.SpecialType == SpecialType.System_Boolean ? $"{value} ? 1 : 0" : $"(double){value}")});";
            if (variable.IsArray)
            {
                code.Line($"__design.Add({access.Read(variable.Symbol)}?.Length ?? 0);");
            }

            code.Line(variable.IsArray ? $"foreach (var __item in {access.Read(variable.Symbol)} ?? []) {add}" : add);
        }

        code.Close();
    }

    public void WriteSimulate()
    {
        var isAsync = problem.Simulations.Exists(simulation => !simulation.ReturnsVoid);
        code.Open($"{(isAsync ? "async " : "")}global::System.Threading.Tasks.Task __IProblem.Simulate(global::System.Threading.CancellationToken __token)");
        foreach (var simulation in problem.Simulations)
        {
            var call = access.Invoke(simulation, simulation.Parameters.IsEmpty ? "" : "__token");
            code.Line(simulation.ReturnsVoid ? $"{call};" : $"await {call}.ConfigureAwait(false);");
        }

        if (!isAsync)
        {
            code.Line("return global::System.Threading.Tasks.Task.CompletedTask;");
        }

        code.Close();
    }
}

using DslOpt.Generators.Declarations;
using DslOpt.Generators.State;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>Writes the members of the adapter that copy an instance, move a design in and out of it, and simulate it.</summary>
internal sealed class StateWriter(CodeWriter code, ProblemClass problem, Effects effects, MemberAccess access)
{
    public void WriteCopy() => new CopyWriter(code, problem, effects, access).Write();

    public void WriteSimulate()
    {
        var isAsync = problem.Simulations.Exists(simulation => !simulation.ReturnsVoid);
        code.Open($"{(isAsync ? "async " : "")}global::System.Threading.Tasks.Task "
            + "__IProblem.Simulate(global::System.Threading.CancellationToken __token)");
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

using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;
using DslOpt.Generators.Lowering;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Diagnostics;

/// <summary>OPT201: code that the recorder cannot run. What it cannot do with variables shows only when it records.</summary>
internal static class GeneralPathRule
{
    public static void Check(ProblemClass problem, ClassFormulas formulas, Bodies bodies, Findings findings)
    {
        if (formulas.IsPure)
        {
            return;
        }

        var lowered = new LoweredClass(problem, bodies, needsThunks: false);
        foreach (var member in problem.Simulations.Concat<ISymbol>(problem.Outputs.Select(output => output.Symbol)))
        {
            var obstacle = problem.IsNoisy ? new Obstacle("the problem is Noisy", null) : lowered.ObstacleFrom(lowered.Reader(member));
            if (obstacle is not null && !obstacle.Reason.Contains("does not compile"))
            {
                findings.Add(
                    Rules.GeneralPath,
                    obstacle.Syntax?.GetLocation() ?? findings.ExpressionOf(member),
                    $"'{member.Name}' takes the general path because {obstacle.Reason}. It runs as written, without exact derivatives or proofs");
            }
        }
    }
}

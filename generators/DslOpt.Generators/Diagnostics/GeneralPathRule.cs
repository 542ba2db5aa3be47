using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;
using DslOpt.Generators.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Diagnostics;

/// <summary>OPT201: code that the recorder cannot run. Most of what it cannot do with variables shows only when it records.</summary>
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
            obstacle ??= LibraryCallOnVariable(problem, formulas, member);
            if (obstacle is not null && !obstacle.Reason.Contains("does not compile"))
            {
                findings.Add(
                    Rules.GeneralPath,
                    obstacle.Syntax?.GetLocation() ?? findings.ExpressionOf(member),
                    $"'{member.Name}' takes the general path because {obstacle.Reason}. It runs as written, "
                    + "without exact derivatives or proofs");
            }
        }
    }

    /// <summary>A library's function that the recorder can run on data, but that is plainly given a real variable.</summary>
    private static Obstacle? LibraryCallOnVariable(ProblemClass problem, ClassFormulas formulas, ISymbol member)
    {
        var formula = formulas.Members.Find(read => SymbolEqualityComparer.Default.Equals(read.Member.Symbol, member));
        if (formula?.Failure?.At is not IInvocationOperation call || !KnownLibraries.TakesOnlyData(call.TargetMethod))
        {
            return null;
        }

        var reals = problem.Variables.Where(variable => variable is { Values: null, From: null, Step: 0 })
            .Select(variable => variable.Symbol);
        var takesReal = call.Arguments.SelectMany(argument => argument.Descendants()).OfType<IMemberReferenceOperation>()
            .Any(read =>
                read.Type?.SpecialType == SpecialType.System_Double && reals.Contains(read.Member, SymbolEqualityComparer.Default));
        return takesReal
            ? new Obstacle($"of a call to '{call.TargetMethod.ContainingType.Name}.{call.TargetMethod.Name}'", call.Syntax)
            : null;
    }
}

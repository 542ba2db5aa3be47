using DslOpt.Generators.Declarations;
using DslOpt.Generators.Usage;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Diagnostics;

/// <summary>OPT201: code that plainly reaches outside the program. Whatever else stops the reader shows only when it reads.</summary>
internal static class GeneralPathRule
{
    private static readonly string[] OutsideNamespaces = ["System.IO.", "System.Net.", "System.Diagnostics.Process"];

    private static readonly string[] OutsideTypes =
        ["System.Console", "System.Threading.Thread", "System.Threading.Tasks.Task", "DslOpt.Noise", "DslOpt.ExternalJob"];

    private static readonly string[] OnBits = ["BitIncrement", "BitDecrement", "ILogB", "DoubleToInt64Bits"];

    public static void Check(ProblemClass problem, CallGraph calls, Findings findings)
    {
        foreach (var member in problem.Simulations.Concat<ISymbol>(problem.Outputs.Select(output => output.Symbol)))
        {
            var operations = member.Getter() is { } entry ? calls.From([entry], []).SelectMany(usage => usage.Operations) : [];
            var (reason, syntax) = problem.IsNoisy
                ? ("the problem is Noisy", null)
                : operations.Select(operation => (Reason: ObstacleOf(operation, problem), (SyntaxNode?)operation.Syntax))
                    .FirstOrDefault(found => found.Reason is not null);
            if (reason is not null)
            {
                findings.Add(
                    Rules.GeneralPath,
                    syntax?.GetLocation() ?? findings.ExpressionOf(member),
                    $"'{member.Name}' takes the general path because {reason}. It runs as written, without exact derivatives or proofs");
            }
        }
    }

    private static string? ObstacleOf(IOperation operation, ProblemClass problem)
    {
        var reason = operation switch
        {
            IAwaitOperation => "it awaits a task",
            IDynamicInvocationOperation or IDynamicMemberReferenceOperation => "it uses dynamic",
            IInvocationOperation { TargetMethod: var method } call when IsOutside(method) || TakesBitsOfVariable(call, problem) =>
                $"of a call to '{method.ContainingType.Name}.{method.Name}'",
            IObjectCreationOperation { Constructor: { } constructor } when IsOutside(constructor) =>
                $"it makes a {constructor.ContainingType.Name}",
            _ => PurityRule.Unrepeatable(operation) is { } source ? $"it reads {source}" : null,
        };
        return reason is not null && IsRun(operation) ? reason : null;
    }

    private static bool IsOutside(IMethodSymbol method)
    {
        var type = method.ContainingType.FullName();
        var isListed = OutsideTypes.Contains(type) || OutsideNamespaces.Any(prefix => type.StartsWith(prefix, StringComparison.Ordinal));
        return (isListed && type != "System.IO.Path") || method.GetDllImportData() is not null;
    }

    private static bool TakesBitsOfVariable(IInvocationOperation call, ProblemClass problem)
    {
        var reals = problem.Variables.Where(variable => variable is { Values: null, From: null, Step: 0, IsInteger: false });
        return OnBits.Contains(call.TargetMethod.Name) && call.TargetMethod.ContainingNamespace.Name == nameof(System)
            && call.Descendants().OfType<IMemberReferenceOperation>().Any(read => reals.Any(variable => variable.Symbol.Is(read.Member)));
    }

    /// <summary>The reader passes over what only builds an exception.</summary>
    private static bool IsRun(IOperation? operation) => operation switch
    {
        null => true,
        IThrowOperation => false,
        IInvocationOperation call when call.IsRemovedByCompiler() => false,
        _ => IsRun(operation.Parent),
    };
}

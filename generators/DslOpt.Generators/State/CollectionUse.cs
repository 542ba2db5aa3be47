using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

/// <summary>
/// What a call does with a collection of the framework. A log, a cache and a pool may be shared between evaluations if their calls are
/// safe on threads. Scratch space may not, since one evaluation would read what another left there.
/// </summary>
internal static class CollectionUse
{
    private static readonly string[] Takers = ["TryDequeue", "TryPop", "TryTake", "Take", "Dequeue", "Pop", "RemoveAt"];
    private static readonly string[] KeyTests = ["TryGetValue", "ContainsKey"];

    /// <summary>Their results say nothing of the items.</summary>
    private static readonly string[] Counts = ["get_Count", "get_IsEmpty", "TryAdd"];

    public static bool IsCollection(ITypeSymbol? type) =>
        type?.ContainingNamespace?.ToDisplayString().StartsWith("System.Collections", StringComparison.Ordinal) == true;

    /// <summary>Whether the caller gets to see items of the collections that go into the call.</summary>
    public static bool ShowsItems(IMethodSymbol method, object site)
    {
        var fillsArgument = method.Name is "CopyTo" or "ForEach" or "AddRange" || method.MethodKind == MethodKind.Constructor
            || (site as IInvocationOperation)?.Arguments.Any(IsFilled) == true;
        var isResultUsed = !method.ReturnsVoid && site is not IOperation { Parent: IExpressionStatementOperation };
        return fillsArgument || (isResultUsed && !Counts.Contains(method.Name));
    }

    /// <summary>Whether it takes an item out for use, and not just to be rid of it.</summary>
    public static bool Takes(object? site) => site is IInvocationOperation call && Takers.Contains(call.TargetMethod.Name)
        && (call.TargetMethod.Name == "RemoveAt" || ShowsItems(call.TargetMethod, call));

    /// <summary>
    /// Whether it is how a cache is kept: it stores under a key that was found missing, or evicts when some test says so.
    /// </summary>
    public static bool KeepsCache(IMethodSymbol method, object site)
    {
        if (method.Name is "GetOrAdd" || site is not IOperation write)
        {
            return method.Name is "GetOrAdd";
        }

        var key = KeyOf(write);
        var body = write;
        while (body.Parent is { } outer)
        {
            body = outer;
        }

        return method.Name is "Clear" or "TryRemove" or "Remove" ? !Timeline.AlwaysRuns(write) : body.Descendants().Any(other =>
            other is IInvocationOperation test && KeyTests.Contains(test.TargetMethod.Name) && KeyOf(test) == key
            && test.Syntax.SpanStart < write.Syntax.SpanStart);
    }

    private static bool IsFilled(IArgumentOperation argument) =>
        argument is { Parameter.RefKind: RefKind.Out, Value: not IDiscardOperation };

    /// <summary>The collection and the key, as they are written.</summary>
    private static string? KeyOf(IOperation access) => access switch
    {
        IInvocationOperation { Arguments: [var key, ..] } call => $"{call.Instance?.Syntax} {key.Value.Syntax}",
        IPropertyReferenceOperation { Arguments: [var key] } item => $"{item.Instance?.Syntax} {key.Value.Syntax}",
        _ => null,
    };
}

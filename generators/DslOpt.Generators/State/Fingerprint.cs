using System.Globalization;
using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

/// <summary>Hashes of the code that an evaluation may run, by the name of its member. They ignore comments and layout.</summary>
internal sealed class Fingerprint(ProblemClass problem, Bodies bodies, Effects effects)
{
    private Compilation Compilation => problem.Compilation;

    /// <summary>
    /// The bodies that the members name, directly or not, and the constants. Journals store these, so they cannot change.
    /// </summary>
    public IEnumerable<(string Name, string Hash)> Sources()
    {
        var methods = Named().Select(method => (Name: NameOf(method), Hash: TokensOf(method.BodySyntax(Compilation)!)));
        var constants = effects.Used.OfType<IFieldSymbol>().Where(field => field.IsConst)
            .Select(field =>
                (Name: NameOf(field), Hash: Hash([Convert.ToString(field.ConstantValue, CultureInfo.InvariantCulture) ?? ""])));
        return Grouped(methods).Concat(constants).OrderBy(source => source.Name, StringComparer.Ordinal)
            .ThenBy(source => source.Hash, StringComparer.Ordinal);
    }

    /// <summary>All the code, with what its names refer to.</summary>
    public IEnumerable<(string Name, string Hash)> Details()
    {
        var methods = effects.Reached.Where(method => method.IsDeclaredIn(Compilation))
            .Select(method => (NameOf(method), Hash([Signature(method), .. EffectWalker.CodeOf(method, Compilation).Select(Meaning)])));
        var stored = effects.StoredCode.Select(code => ("stored functions", Meaning(code.Syntax)));
        var initialised = effects.Used.Where(IsKnownByCodeAlone)
            .Select(member => (NameOf(member), Hash(Initialisers(member).Select(Meaning))));
        var all = effects.MayRunAnything ? ProjectCode.Of(Compilation).Trees.Select(tree => ("the project", TokensOf(tree.GetRoot()))) : [];
        return Grouped(methods.Concat(stored).Concat(initialised).Concat(all)).OrderBy(source => source.Name, StringComparer.Ordinal);
    }

    public string NameOf(ISymbol member)
    {
        member = (member as IMethodSymbol)?.AssociatedSymbol ?? member;
        return problem.Type.WithBases().Any(type => type.OriginalDefinition.Is(member.ContainingType.OriginalDefinition))
            ? member.Name
            : $"{member.ContainingType.Name}.{member.Name}";
    }

    private static string Hash(IEnumerable<string> parts) => Numbers.Hash(parts).ToString("x16", CultureInfo.InvariantCulture);

    private static string TokensOf(SyntaxNode code) => Hash(code.DescendantTokens().Select(token => token.Text));

    private static IEnumerable<(string Name, string Hash)> Grouped(IEnumerable<(string Name, string Hash)> hashes) => hashes
        .GroupBy(source => source.Name, source => source.Hash)
        .Select(overloads => (overloads.Key, Hash(overloads.OrderBy(hash => hash, StringComparer.Ordinal))));

    private static string TypeText(ITypeSymbol? type) => $"{type?.Name}<{string.Join(",", type.Arguments().Select(TypeText))}>";

    private static string Signature(IMethodSymbol method) =>
        $"{TypeText(method.ReturnType)}({string.Join(", ", method.Parameters.Select(parameter => $"{TypeText(parameter.Type)} {parameter.Name}"))})";

    private static string ConstantOf(IOperation operation) => operation.ConstantValue.Value switch
    {
        double number => Numbers.Literal(number),
        var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>Its value says too little, or changes as the program runs.</summary>
    private bool IsKnownByCodeAlone(ISymbol member)
    {
        var isOutOfReach = member.IsStatic && (effects.Tallies.Contains(Heap.StoreOf(member)) || member.ContainingType.IsGenericType);
        return member is not IFieldSymbol { IsConst: true } && (isOutOfReach || member.ValueType()?.Name == nameof(Random));
    }

    private IEnumerable<SyntaxNode> Initialisers(ISymbol member)
    {
        var constructor = member.IsStatic ? member.ContainingType.StaticConstructors.FirstOrDefault().BodySyntax(Compilation) : null;
        return new[] { ProjectCode.InitialiserOf(Heap.StoreOf(member)), constructor }.OfType<SyntaxNode>();
    }

    /// <summary>The tokens, and what the same tokens could mean differently after an edit elsewhere.</summary>
    private string Meaning(SyntaxNode code)
    {
        var body = bodies.ModelOf(code).GetOperation(code, bodies.CancellationToken);
        var meanings = body?.DescendantsAndSelf().Select(operation => operation switch
        {
            IMemberReferenceOperation { Member: var member } =>
                $"{member.ContainingType?.Name} {TypeText(operation.Type)} {ConstantOf(operation)}",
            IInvocationOperation { TargetMethod: var method } call =>
                $"{method.ContainingType?.Name} {TypeText(operation.Type)} {call.IsRemovedByCompiler()}",
            IArgumentOperation { ArgumentKind: ArgumentKind.DefaultValue, Parameter: { } parameter } argument
                when parameter.IsDeclaredIn(Compilation) =>
                parameter.GetAttributes().IsEmpty ? ConstantOf(argument.Value) : null,
            IParameterReferenceOperation => TypeText(operation.Type),
            _ => null,
        });
        return Hash([TokensOf(code), .. meanings?.OfType<string>() ?? []]);
    }

    private HashSet<IMethodSymbol> Named()
    {
        var found = new HashSet<IMethodSymbol>(SymbolEqualityComparer.Default);
        var pending = new Stack<IMethodSymbol?>(problem.Simulations.Concat(problem.Outputs.Select(output => output.Symbol.Getter())));
        problem.Variables.ForEach(variable => pending.Push(variable.Symbol.Setter()));
        while (pending.Count > 0)
        {
            if (pending.Pop() is { MethodKind: not MethodKind.LocalFunction } method
                && !found.Contains(method.OriginalDefinition)
                && bodies.Of(method) is { } body)
            {
                found.Add(method.OriginalDefinition);
                body.DescendantsAndSelf().Select(NamedBy).OfType<IMethodSymbol>().ToList().ForEach(pending.Push);
            }
        }

        return found;
    }

    private IMethodSymbol? NamedBy(IOperation operation)
    {
        var (member, instance) = operation switch
        {
            IMemberReferenceOperation reference => (reference.Member, reference.Instance),
            IInvocationOperation call => (call.TargetMethod, call.Instance),
            IObjectCreationOperation creation => (creation.Constructor, null),
            _ => ((ISymbol?)null, (IOperation?)null),
        };
        member = instance is IInstanceReferenceOperation && !instance.IsBase() ? member?.OverrideIn(problem.Type) : member;
        return Usage.MethodUsage.IsWritten(operation) ? member?.Setter() ?? member?.Getter() : member?.Getter();
    }
}

using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace DslOpt.Generators.State;

/// <summary>One method being followed, with the origins of its receiver, arguments and locals.</summary>
internal sealed class Call(Origin receiver, Origin[] arguments, bool isGuarded)
{
    private readonly Dictionary<ISymbol, Origin> locals = new(SymbolEqualityComparer.Default);
    private readonly Origin[] arguments = arguments;
    private readonly bool isGuarded = isGuarded;

    public Origin Receiver { get; } = receiver;

    public Origin Result { get; set; }

    /// <summary>The bodies of its lock statements, except those on the problem's instance, which differs between copies.</summary>
    public List<TextSpan> Locks { get; } = [];

    public Dictionary<IOperation, Origin> Followed { get; } = [];

    public bool IsLike(Call other) => Receiver == other.Receiver && isGuarded == other.isGuarded && arguments.SequenceEqual(other.arguments);

    public bool IsGuardedAt(IOperation operation) => isGuarded || Locks.Exists(body => body.Contains(operation.Syntax.Span));

    public void Bind(ISymbol local, Origin origin) => locals[local.OriginalDefinition] = OriginOf(local).Or(origin);

    public Origin OriginOf(ISymbol local) => locals.TryGetValue(local.OriginalDefinition, out var origin) ? origin : Origin.Fresh;
}

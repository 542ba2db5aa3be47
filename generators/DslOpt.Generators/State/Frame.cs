using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.State;

/// <summary>What holds for a call and for all that it leads to.</summary>
/// <param name="Lock">The lock statement that it runs inside, if all copies share its object.</param>
/// <param name="OnlyReports">It runs in a callback that returns nothing.</param>
internal readonly record struct Setting(IOperation? Lock, bool OnlyReports);

/// <summary>One method as called from one place, with all that its receiver, parameters and locals may be.</summary>
internal sealed class Frame(IMethodSymbol? method, List<IOperation> bodies, Setting setting)
{
    private readonly Dictionary<ISymbol, Things> variables = new(SymbolEqualityComparer.Default);

    /// <summary>Null for an expression that was stored before the evaluation.</summary>
    public IMethodSymbol? Method { get; } = method;

    public List<IOperation> Bodies { get; } = bodies;

    public Setting Setting { get; } = setting;

    public Things Receiver { get; } = [];

    /// <summary>For a function that was made before the evaluation, the objects that hold what it captured.</summary>
    public Things Closures { get; } = [];

    /// <summary>The values of its expressions.</summary>
    public Dictionary<IOperation, Things> Values { get; } = [];

    /// <summary>It is a struct's method, and changes the struct.</summary>
    public bool ChangesReceiver { get; set; }

    /// <summary>A local or a parameter; for a method, lambda or local function, what it returns.</summary>
    public Things this[ISymbol variable] => Heap.Slot(variables, variable.OriginalDefinition);

    public Things this[IOperation? operation] =>
        operation is not null && Values.TryGetValue(operation, out var things) ? things : Things.None;

    /// <summary>Whether a local, parameter or local function is its own, and not a captured one.</summary>
    public bool Declares(ISymbol symbol) => Closures.Count == 0
        || symbol.OriginalDefinition.Equals(Method, SymbolEqualityComparer.Default)
        || symbol.ContainingSymbol.OriginalDefinition.Equals(Method, SymbolEqualityComparer.Default)
        || symbol.Locations.Any(place =>
            Bodies.Exists(body => place.SourceTree == body.Syntax.SyntaxTree && body.Syntax.Span.Contains(place.SourceSpan)));
}

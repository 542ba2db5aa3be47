using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Declarations;

/// <summary>What a class's attributes declare. Members are in order of declaration, base classes first.</summary>
internal sealed class ProblemClass(INamedTypeSymbol type, Compilation compilation)
{
    public INamedTypeSymbol Type { get; } = type;

    public Compilation Compilation { get; } = compilation;

    public bool IsNoisy { get; init; }

    public bool IsThreadSafe { get; init; }

    /// <summary>Whether a generated part can join it.</summary>
    public bool IsExtensible { get; set; } = true;

    public List<VariableMember> Variables { get; } = [];

    public List<ObjectiveMember> Objectives { get; } = [];

    public List<ConstraintMember> Constraints { get; } = [];

    public List<IMethodSymbol> Simulations { get; } = [];

    public List<Diagnostic> Mistakes { get; } = [];

    /// <summary>The objectives, then the constraints.</summary>
    public IEnumerable<OutputMember> Outputs => Objectives.Concat<OutputMember>(Constraints);

    /// <summary>Reports at <paramref name="location"/>, or at the class if that is in another assembly.</summary>
    public void Report(DiagnosticDescriptor rule, Location location, string message) => Mistakes.Add(Diagnostic.Create(rule, IsHere(location) ? location : Type.Locations[0], message));

    public bool IsHere(Location location) => location.SourceTree is { } tree && Compilation.ContainsSyntaxTree(tree);
}

/// <param name="Symbol">The member's last override.</param>
/// <param name="Attribute">The attribute nearest to that override.</param>
internal abstract record AnnotatedMember(ISymbol Symbol, AttributeData Attribute)
{
    public string Name => Symbol.Name;

    public string? Unit => Attribute.Text("Unit");

    public ITypeSymbol Type => Symbol.ValueType()!;

    public bool IsArray => Type is IArrayTypeSymbol;

    public ITypeSymbol ElementType => Type is IArrayTypeSymbol array ? array.ElementType : Type;

    public Location Location => Attributes.LocationOf(Attribute, Symbol);
}

internal sealed record VariableMember(ISymbol Symbol, AttributeData Attribute) : AnnotatedMember(Symbol, Attribute)
{
    public double? Min { get; init; }

    public double? Max { get; init; }

    public ISymbol? MinFrom { get; init; }

    public ISymbol? MaxFrom { get; init; }

    public double Step { get; init; }

    public bool IsLog { get; init; }

    /// <summary>An array's length, or null if the instance decides.</summary>
    public int? Count { get; init; }

    /// <summary>The values of a catalogue, a bool or an enum, ascending.</summary>
    public IReadOnlyList<double>? Values { get; init; }

    /// <summary>The names of a bool's or an enum's values.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    public bool IsInteger => ElementType.SpecialType == SpecialType.System_Int32;
}

internal abstract record OutputMember(ISymbol Symbol, AttributeData Attribute) : AnnotatedMember(Symbol, Attribute);

internal sealed record ObjectiveMember(ISymbol Symbol, AttributeData Attribute, bool IsMaximized, double? Weight) : OutputMember(Symbol, Attribute);

/// <summary>An equality has equal limits and a tolerance. A bool has no limits.</summary>
internal sealed record ConstraintMember(ISymbol Symbol, AttributeData Attribute, double? AtLeast, double? AtMost, double Tolerance) : OutputMember(Symbol, Attribute)
{
    /// <summary>An equality without a stated tolerance.</summary>
    public bool IsExact { get; init; }

    public bool IsRule => Type.SpecialType == SpecialType.System_Boolean;
}

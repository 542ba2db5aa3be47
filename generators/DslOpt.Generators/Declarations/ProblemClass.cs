using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Declarations;

/// <summary>
/// What the attributes of a problem's class, or of a part's, declare. Members are in order of declaration, base classes first.
/// </summary>
internal sealed class ProblemClass(INamedTypeSymbol type, Compilation compilation)
{
    public INamedTypeSymbol Type { get; } = type;

    public Compilation Compilation { get; } = compilation;

    public bool IsNoisy { get; init; }

    public bool IsThreadSafe { get; init; }

    /// <summary>Whether a generated part can join it.</summary>
    public bool IsExtensible { get; set; } = true;

    /// <summary>A parameter with a tolerance or scatter is among them, fixed at its own value, and so is a measured member.</summary>
    public List<VariableMember> Variables { get; } = [];

    public List<Uncertainty> Uncertainties { get; } = [];

    public List<ObjectiveMember> Objectives { get; } = [];

    public List<ConstraintMember> Constraints { get; } = [];

    public List<IMethodSymbol> Simulations { get; } = [];

    public List<PartMember> Parts { get; } = [];

    /// <summary>The classes of all the parts that it can reach, each before its base classes.</summary>
    public List<ProblemClass> PartClasses { get; } = [];

    /// <summary>For a part's class, the problem that it joins.</summary>
    public ProblemClass? Whole { get; init; }

    public List<Diagnostic> Mistakes => field ??= Whole?.Mistakes ?? [];

    /// <summary>Whether its declarations are all of the kinds for which formulas can be compiled. Any other class is recorded.</summary>
    public bool IsPlain => Parts.Count == 0 && Objectives.Count > 0 && Variables.TrueForAll(variable => variable.IsPlain);

    /// <summary>The objectives, then the constraints.</summary>
    public IEnumerable<OutputMember> Outputs => Objectives.Concat<OutputMember>(Constraints);

    /// <summary>Reports at <paramref name="location"/>, or at the class if that is in another assembly.</summary>
    public void Report(DiagnosticDescriptor rule, Location location, string message) =>
        Mistakes.Add(Diagnostic.Create(rule, IsHere(location) ? location : (Whole ?? this).Type.Locations[0], message));

    public bool IsHere(Location location) => location.SourceTree is { } tree && Compilation.ContainsSyntaxTree(tree);
}

/// <param name="Symbol">The member's last override.</param>
/// <param name="Attribute">The attribute nearest to that override.</param>
internal abstract record AnnotatedMember(ISymbol Symbol, AttributeData Attribute)
{
    public string Name => Symbol.Name;

    /// <summary>What is shown beside its values. <c>[Unit("1")]</c> declares a pure number, which needs no label.</summary>
    public virtual string? Unit => Attribute.Text("Unit") ?? (Units.DeclaredUnits.TextOf(Symbol) is not "1" and var text ? text : null);

    public ITypeSymbol Type => Symbol.ValueType()!;

    public virtual Nesting Nesting => Nesting.Of(Type);

    /// <summary>Whether it is a collection of any kind.</summary>
    public bool IsArray => Nesting.Depth > 0;

    public virtual ITypeSymbol ElementType => Nesting.Element;

    /// <summary>A double, an int, a bool or an enum, or one row of them.</summary>
    protected bool HasPlainType => Nesting.Levels is [] or [IArrayTypeSymbol { IsSZArray: true }]
        && ElementType is { SpecialType: SpecialType.System_Double or SpecialType.System_Int32 or SpecialType.System_Boolean }
            or { TypeKind: TypeKind.Enum };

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

    /// <summary>The member that holds its catalogue.</summary>
    public ISymbol? From { get; init; }

    public bool IsPermutation { get; init; }

    /// <summary>The solver does not choose it. It is set only to try the values within its tolerance or scatter.</summary>
    public bool IsParameter { get; init; }

    /// <summary>The solver does not choose it. It is set to what an experiment gave, or is expected to give.</summary>
    public bool IsMeasured { get; init; }

    public override string? Unit => base.Unit ?? (IsMeasured ? MeasuredReader.OutputOf(Symbol)?.Text("Unit") : null);

    public override Nesting Nesting => Nesting.Of(Type, Nesting.ItemOf(From?.ValueType()));

    public bool IsInteger => ElementType.SpecialType is SpecialType.System_Int32 or SpecialType.System_Int64;

    /// <summary>It takes a row of a catalogue that is not one of numbers.</summary>
    public bool IsRow => From is not null && !Quantities.IsAmount(ElementType);

    public bool IsWritable => Symbol is IFieldSymbol { IsReadOnly: false } || Symbol.Setter() is not null;

    public bool IsPlain =>
        HasPlainType && From is null && !IsPermutation && (Values is not null || (IsBounded(Min, MinFrom) && IsBounded(Max, MaxFrom)));

    private static bool IsBounded(double? constant, ISymbol? source) => source is null
        ? constant is { } bound && Numbers.IsFinite(bound)
        : source.ValueType() is var type
            && ((type as IArrayTypeSymbol)?.ElementType ?? type)?.SpecialType is SpecialType.System_Double or SpecialType.System_Int32;
}

/// <summary>A [Tolerance] or, with the name of a distribution, a [Scatter].</summary>
internal sealed record Uncertainty(ISymbol Member, double Size, bool IsPercent, string? Distribution);

internal sealed record PartMember(ISymbol Symbol, AttributeData Attribute) : AnnotatedMember(Symbol, Attribute);

internal abstract record OutputMember(ISymbol Symbol, AttributeData Attribute) : AnnotatedMember(Symbol, Attribute)
{
    public override ITypeSymbol ElementType => Nesting.NamedValue ?? Nesting.Element;

    public virtual bool HasRowNames => Nesting.HasKeys || Nesting.NamedValue is not null;

    public virtual bool IsPlain => HasPlainType && !HasRowNames && (!IsArray || ElementType.SpecialType == SpecialType.System_Double);
}

internal sealed record ObjectiveMember(ISymbol Symbol, AttributeData Attribute, bool IsMaximized, double? Weight)
    : OutputMember(Symbol, Attribute)
{
    public int? Priority => Attribute.Value<int>("Priority");

    /// <summary>For [Residuals], the name of the loss; else null.</summary>
    public string? Loss { get; init; }

    public double Scale { get; init; }

    public override bool HasRowNames => false;

    public override bool IsPlain => base.IsPlain && Loss is null;
}

/// <summary>An equality has equal limits and a tolerance. A bool has no limits.</summary>
internal sealed record ConstraintMember(ISymbol Symbol, AttributeData Attribute, double? AtLeast, double? AtMost, double Tolerance)
    : OutputMember(Symbol, Attribute)
{
    /// <summary>An equality without a stated tolerance.</summary>
    public bool IsExact { get; init; }

    public ISymbol? AtLeastFrom { get; init; }

    public ISymbol? AtMostFrom { get; init; }

    /// <summary>A limit that is read at every evaluation. The constraint's readings are its excess over this member.</summary>
    public ISymbol? MovingLimit { get; init; }

    public IEnumerable<ISymbol> LimitSources => new[] { AtLeastFrom, AtMostFrom }.OfType<ISymbol>();

    /// <summary>A member that gives a limit for each element, or null.</summary>
    public ISymbol? ElementLimits => LimitSources.FirstOrDefault(source => Nesting.Of(source.ValueType()!).Depth > 0);

    /// <summary>A dictionary that gives a limit for each key, in whose order the elements are read; or null.</summary>
    public ISymbol? KeyedLimits => (MovingLimit ?? ElementLimits) is { } source && Nesting.Of(source.ValueType()!).HasKeys ? source : null;

    public override bool IsPlain => base.IsPlain && !LimitSources.Any() && MovingLimit is null;

    public bool IsRule => Type.SpecialType == SpecialType.System_Boolean;
}

using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.State;

/// <summary>What an evaluation may run, read and write. It decides what a copy must own and what the fingerprint covers.</summary>
internal sealed class Effects(Bodies bodies)
{
    /// <summary>The code that they were read from.</summary>
    public Bodies Bodies => bodies;

    /// <summary>The methods, accessors, constructors and operators of the project that it can run.</summary>
    public HashSet<IMethodSymbol> Reached { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The lambdas, local functions and queries that were stored before it and that it can run.</summary>
    public HashSet<IOperation> StoredCode { get; } = [];

    /// <summary>The names of the other assemblies that it calls or reads from, without the framework's and DslOpt.</summary>
    public SortedSet<string> Libraries { get; } = new(StringComparer.Ordinal);

    /// <summary>The instance's fields, properties and constructor parameters, and the project's static ones, that are used.</summary>
    public HashSet<ISymbol> Used { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Those that are assigned, or whose objects may be changed.</summary>
    public HashSet<ISymbol> Written { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Those that the user's own code writes, as opposed to the adapter when it sets the variables.</summary>
    public HashSet<ISymbol> Changed { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Those whose objects it is seen to change, as opposed to handing them to a library that might.</summary>
    public HashSet<ISymbol> SurelyChanged { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Those that an evaluation gives a new object.</summary>
    public HashSet<ISymbol> Renewed { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The objects that may be changed with no lock. Each copy must own those that the instance leads to.</summary>
    public HashSet<Change> Changes { get; } = [];

    /// <summary>Members of any class whose values or collections change while all copies share them: counters, logs and caches.</summary>
    public HashSet<ISymbol> Tallies { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The captured variables that stored functions use, other than to report to.</summary>
    public SortedSet<string> Captured { get; } = new(StringComparer.Ordinal);

    /// <summary>Reads of a variable through a static, which leads to the caller's instance and not to the copy.</summary>
    public Dictionary<IOperation, ISymbol> ReadsOfOriginal { get; } = [];

    /// <summary>Why threads would race whatever the instance holds.</summary>
    public SortedSet<string> Races { get; } = new(StringComparer.Ordinal);

    /// <summary>A subclass could run other code.</summary>
    public bool RunsOverridable { get; set; }

    /// <summary>It uses reflection or <c>dynamic</c>, or is too large to follow, so any code of the project may run.</summary>
    public bool MayRunAnything { get; set; }

    /// <summary>It constructs an ExternalJob.</summary>
    public bool MakesJobs { get; set; }

    public string? SharedState => Races.FirstOrDefault();
}

/// <param name="Target">The objects.</param>
/// <param name="TypeName">Their class, where the write shows it; else empty.</param>
internal readonly record struct Change(Thing Target, string TypeName);

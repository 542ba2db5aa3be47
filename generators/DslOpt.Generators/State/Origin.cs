using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.State;

internal enum Place
{
    /// <summary>Made during this evaluation.</summary>
    Fresh,

    /// <summary>The copy of the instance.</summary>
    Self,

    /// <summary>A struct stored inside the instance.</summary>
    Inline,

    /// <summary>The object that a member of the instance holds, or a row of its array.</summary>
    Held,

    /// <summary>Further down, or static.</summary>
    Shared,
}

/// <summary>Where an object lives, and the member through which it was reached.</summary>
internal readonly record struct Origin(Place Place, ISymbol? Root)
{
    public static Origin Fresh => default;

    public static Origin Self => new(Place.Self, null);

    /// <summary>The origin of an object that this one refers to.</summary>
    public Origin Deeper => Place is Place.Fresh ? this : new(Place.Shared, Root);

    /// <summary>Of two possible origins, the one that needs more care.</summary>
    public Origin Or(Origin other) => other.Place > Place ? other : this;
}

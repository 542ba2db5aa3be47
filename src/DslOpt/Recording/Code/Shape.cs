namespace DslOpt.Recording;

/// <summary>One of the user's types: its fields, inherited ones first, and which routine each virtual member runs.</summary>
internal sealed class Shape
{
    private readonly HashSet<int> supertypes = [];

    public Shape(int number, Term term)
    {
        Name = term.Words[0];
        IsStruct = term.Words[1] == "struct";
        ComparesParts = term.Words[2] == "parts";
        HasOwnEquality = term.Words[2] == "own";
        Cells = term.Parts[..^2];
        supertypes.Add(number);
        for (var word = 0; word < term.Parts[^2].Words.Length; word++)
        {
            supertypes.Add(term.Parts[^2].NumberAt(word));
        }

        for (var word = 0; word < term.Parts[^1].Words.Length; word += 2)
        {
            Overrides[term.Parts[^1].NumberAt(word)] = term.Parts[^1].NumberAt(word + 1);
        }
    }

    /// <summary>As <see cref="Type.FullName"/> spells it, without type arguments.</summary>
    public string Name { get; }

    public bool IsStruct { get; }

    public bool ComparesParts { get; }

    public bool HasOwnEquality { get; }

    public Term[] Cells { get; }

    public Dictionary<int, int> Overrides { get; } = [];

    public bool Is(int shape) => supertypes.Contains(shape);
}

/// <summary>An object of one of the user's types.</summary>
internal sealed class Instance(Shape shape, Value[] slots, int epoch) : Store(slots, epoch)
{
    public Shape Shape => shape;

    /// <summary>Its class derives from the shape in code that the generator did not see, which may override anything.</summary>
    public bool IsForeign { get; init; }

    public override bool IsValue => shape.IsStruct;

    public override bool ComparesParts => shape.HasOwnEquality || IsForeign
        ? throw new UnreadException($"it compares objects of {shape.Name}, which has an Equals of its own")
        : shape.ComparesParts;

    public override bool IsLike(Store other) => other is Instance instance && instance.Shape == shape;

    public override Store With(Value[] slots, int epoch) => new Instance(shape, slots, epoch) { IsForeign = IsForeign };
}

internal sealed class Routine(Term term)
{
    public int FrameSize { get; } = term.Number;

    public bool IsIterator { get; } = term.Words[1] == "iterator";

    /// <summary>The slot of each argument.</summary>
    public int[] Parameters { get; } = [.. Enumerable.Range(2, term.Words.Length - 2).Select(term.NumberAt)];

    public Term Body { get; } = term.Parts[0];
}

using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Formulas;

/// <summary>What an expression stands for while it is read. Only numbers and truth values reach the formula.</summary>
internal abstract record Value;

/// <summary>A number, a truth value, or an object that is the same for all candidates.</summary>
internal sealed record Scalar(Node Node) : Value;

/// <summary>The instance of the problem.</summary>
internal sealed record Self : Value;

/// <summary>An array or a query that can only be read. <paramref name="At"/> takes an index that is in range.</summary>
internal sealed record Sequence(Node Length, Func<Node, Node> At) : Value;

/// <summary>An array that the formula made. Its elements are consecutive cells, so they can be written.</summary>
internal sealed record LocalArray(int FirstCell, int Length) : Value;

/// <summary>A local or a parameter that holds a number or a truth value.</summary>
internal sealed record Cell(int Id) : Value;

/// <summary>One call being read.</summary>
internal sealed class Frame(Value? receiver, Frame? enclosing)
{
    public Value? Receiver { get; } = receiver;

    /// <summary>For a lambda or a local function, the call whose locals it sees.</summary>
    public Frame? Enclosing { get; } = enclosing;

    public Dictionary<ISymbol, Value> Locals { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Cells that say whether the following statements are skipped.</summary>
    public int Returned { get; set; }

    public int Broken { get; set; }

    public int Continued { get; set; }

    /// <summary>The cell of a number or truth value to return, or -1.</summary>
    public int Result { get; set; } = -1;

    /// <summary>Any other result, which no condition may decide.</summary>
    public Value? OtherResult { get; set; }

    /// <summary>How many undecided conditions surround the statement being read.</summary>
    public int Conditions { get; set; }
}

using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Formulas;

/// <summary>Where nodes were written. Equal operations are one node, so a node can have several places.</summary>
internal sealed class SourceMap
{
    private const int MaxPlaces = 8;

    private readonly Dictionary<Node, List<IOperation>> places = [];

    /// <summary>The operation being read.</summary>
    public IOperation? Current { get; set; }

    /// <summary>Its place within <paramref name="member"/> if it has one, else its first.</summary>
    public IOperation? PlaceOf(Node node, ISymbol member) => !places.TryGetValue(node, out var list)
        ? null
        : list.Find(place =>
            member.DeclaringSyntaxReferences.Any(own => own.SyntaxTree == place.Syntax.SyntaxTree && own.Span.Contains(place.Syntax.Span)))
            ?? list[0];

    public void Note(Node node)
    {
        var isHarmless = node is { Op: Op.Constant or Op.Variable } or { Op: Op.Add or Op.Subtract or Op.Multiply, Type: NodeType.Real };
        if (Current is not null && !isHarmless)
        {
            var list = places.TryGetValue(node, out var known) ? known : places[node] = [];
            if (list.Count < MaxPlaces && !list.Contains(Current))
            {
                list.Add(Current);
            }
        }
    }
}

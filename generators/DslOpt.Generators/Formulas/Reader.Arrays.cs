using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Formulas;

internal sealed partial class Reader
{
    private const int MaxElements = 4096;

    private static bool IsListLike(ITypeSymbol? type) => type is IArrayTypeSymbol
        || (type is INamedTypeSymbol { IsGenericType: true }
            && type.FullName() is "System.ReadOnlySpan" or "System.Collections.Generic.IEnumerable"
                or "System.Collections.Generic.IReadOnlyList");

    private static ITypeSymbol? ItemType(ITypeSymbol? type) =>
        (type as IArrayTypeSymbol)?.ElementType ?? (type as INamedTypeSymbol)?.TypeArguments.FirstOrDefault();

    /// <summary>A node as another node plus a constant.</summary>
    private static (Node? Base, double Offset) Affine(Node node) => node switch
    {
        { IsConstant: true } => (null, node.Number),
        { Op: Op.Add, Type: NodeType.Int } when node[0].IsConstant => (node[1], node[0].Number),
        { Op: Op.Add or Op.Subtract, Type: NodeType.Int } when node[1].IsConstant =>
            (node[0], node.Op == Op.Add ? node[1].Number : -node[1].Number),
        _ => (node, 0),
    };

    /// <summary>Recognises a loop's counter, plus a constant, that the loop's bounds keep inside an array.</summary>
    private static bool IsSurelyInRange(Node index, Node length) =>
        Affine(index) is ({ Op: Op.LoopIndex, Loop: { Start.IsConstant: true } counted }, var shift)
        && (Affine(counted.End), Affine(length)) is var (end, size)
        && end.Base == size.Base && counted.Start.Number + shift >= 0 && end.Offset + shift <= size.Offset;

    private Sequence AsSequence(Value? value, ITypeSymbol? type = null)
    {
        switch (value)
        {
            case Sequence sequence:
                return sequence;
            case LocalArray array:
                return new(graph.Int(array.Length), index => ReadLocalElement(array, index));
            case Scalar { Node: { Type: NodeType.Object } table } when (type
                ?? table.Symbol?.ValueType()) is IArrayTypeSymbol { IsSZArray: true, ElementType: var item }:
                FaultIf(graph.IsNull(table));
                FaultIfVariable(table, item);
                return new(graph.Length(table, 0), index => TableElement(item, table, index));
            default:
                throw new UnreadableException("a collection that is not an array");
        }
    }

    /// <summary>
    /// A table may turn out to be a variable's own array under another name. Only the general path sees the design in it.
    /// </summary>
    private void FaultIfVariable(Node table, ITypeSymbol item)
    {
        var namesakes = problem.Variables.Where(variable =>
            variable.Type is IArrayTypeSymbol { IsSZArray: true } array && array.ElementType.Is(item));
        foreach (var variable in table is { Op: Op.Parameter, Symbol.IsStatic: true } ? [] : namesakes)
        {
            DoubtIf(graph.Compare(Op.Equal, table, graph.Parameter(variable.Symbol, NodeType.Object, isMutable: false)));
        }
    }

    private Node ReadLocalElement(LocalArray array, Node index)
    {
        if (array.Length == 0 || !cells.TryGetValue(array.FirstCell, out var first))
        {
            throw new UnreadableException("an array that is empty or has left its scope");
        }

        if (index.IsConstant)
        {
            return cells[array.FirstCell + (int)index.Number];
        }

        // A chain of choices costs one per element in every pass, so a loop over the array is better written out.
        if (index.Scope is not null)
        {
            throw new UnreadableException("a loop of unknown length over an array that the formula made");
        }

        Step(array.Length);
        return Enumerable.Range(1, array.Length - 1)
            .Aggregate(first, (other, i) => graph.Select(graph.Compare(Op.Equal, index, graph.Int(i)), cells[array.FirstCell + i], other));
    }

    private Node TableElement(ITypeSymbol item, Node table, params Node[] indices)
    {
        if (!Array.Exists(indices, index => index.IsVarying))
        {
            return graph.Element(item, TypeOf(item), [table, .. indices.Select(graph.ToInt)]);
        }

        return indices.Length == 1 && item.SpecialType is SpecialType.System_Double or SpecialType.System_Int32
            ? graph.Element(item, NodeType.Real, table, indices[0])
            : throw new UnreadableException("an index that depends on a variable, into a table that is not a double[] or an int[]");
    }

    private Scalar ReadElement(IOperation array, IReadOnlyList<IOperation> indices, ITypeSymbol? item)
    {
        var source = Evaluate(array);
        if (indices.Count == 1)
        {
            var sequence = AsSequence(source, array.Type);
            var index = indices[0] is IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd
                ? graph.Arithmetic(Op.Subtract, sequence.Length, Number(fromEnd.Operand))
                : Number(indices[0]);
            return new(
                sequence.Length.IsFalse ? throw new UnreadableException("an empty array") : sequence.At(InRange(index, sequence.Length)));
        }

        if (indices.Count != 2 || source is not Scalar { Node: var table })
        {
            throw Unsupported(array);
        }

        return new(
            TableElement(item!, table, [.. indices.Select((index, dimension) => InRange(Number(index), graph.Length(table, dimension)))]));
    }

    /// <summary>An index outside the array is a fault, and reads element 0 instead.</summary>
    private Node InRange(Node index, Node length)
    {
        if (IsSurelyInRange(index, length))
        {
            return index;
        }

        var isInside = graph.And(graph.Compare(Op.LessOrEqual, graph.Int(0), index), graph.Compare(Op.Less, index, length));
        FaultIf(graph.Not(isInside));
        return graph.Select(isInside, index, graph.Int(0));
    }

    private LocalArray ReadArrayCreation(IArrayCreationOperation creation)
    {
        var zero = creation.DimensionSizes.Length == 1 ? Zero(ItemType(creation.Type)) : throw Unsupported(creation);
        return NewArray(creation.Initializer is { } initializer
            ? [.. initializer.ElementValues.Select(Number)]
            : Elements(new Sequence(Number(creation.DimensionSizes[0]), _ => zero)));
    }

    private LocalArray ReadCollection(ICollectionExpressionOperation collection) => !IsListLike(collection.Type)
        ? throw Unsupported(collection)
        : NewArray([.. collection.Elements.SelectMany(element => element is ISpreadOperation { Operand: var spread }
            ? Elements(AsSequence(Evaluate(spread), spread.Type))
            : [Number(element)])]);

    private LocalArray NewArray(List<Node> elements)
    {
        var array = new LocalArray(nextCell, elements.Count);
        elements.ForEach(element => NewCell(AsNode(new Scalar(element))));
        return array;
    }

    private List<Node> Elements(Sequence sequence)
    {
        if (sequence.Length is not { IsConstant: true, Number: >= 0 and <= MaxElements and var length })
        {
            throw new UnreadableException($"a new array whose length is not a constant of at most {MaxElements}");
        }

        Step((int)length);
        return [.. Enumerable.Range(0, (int)length).Select(i => sequence.At(graph.Int(i)))];
    }
}

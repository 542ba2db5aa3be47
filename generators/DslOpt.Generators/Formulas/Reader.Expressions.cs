using System.Globalization;
using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Formulas;

internal sealed partial class Reader
{
    private static UnreadableException Unsupported(IOperation operation)
    {
        var text = operation.Syntax.ToString().Split('\n')[0].Trim();
        return new(
            operation is IInvalidOperation ? "code that does not compile" : $"'{(text.Length > 40 ? text.Substring(0, 40) + "…" : text)}'",
            operation);
    }

    private Node Number(IOperation operation) => Nested(operation, inner => AsNode(EvaluateHere(inner)));

    private Value Evaluate(IOperation operation) => Nested(operation, EvaluateHere) ?? throw Unsupported(operation);

    private Value? EvaluateHere(IOperation operation)
    {
        if (operation.ConstantValue is { HasValue: true, Value: { } constant }
            && TypeOf(operation.Type) is not NodeType.Object and var type)
        {
            return new Scalar(graph.Constant(Convert.ToDouble(constant, CultureInfo.InvariantCulture), type));
        }

        return operation switch
        {
            IBinaryOperation binary => new Scalar(ReadChain(binary)),
            IUnaryOperation { OperatorMethod: null, IsLifted: false } unary => new Scalar(ReadUnary(unary)),
            IConversionOperation conversion => ReadConversion(conversion),
            IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => frame.Receiver,
            ILocalReferenceOperation local => ReadLocal(local.Local) ?? throw Unsupported(operation),
            IParameterReferenceOperation { Parameter: var parameter } => ReadLocal(parameter)
                ?? (frame.Receiver is Self && parameter.IsPrimaryConstructorParameter()
                    ? ReadStorage(parameter, frame.Receiver)
                    : throw Unsupported(operation)),
            IFieldReferenceOperation field =>
                ReadMember(field.Field, field.Instance is null ? null : Evaluate(field.Instance), isVirtual: true, []),
            IPropertyReferenceOperation property => ReadProperty(property),
            IInvocationOperation call => ReadInvocation(call),
            IConditionalOperation { WhenFalse: { } otherwise, IsRef: false } choice =>
                new Scalar(Branch(Number(choice.Condition), () => Number(choice.WhenTrue), () => Number(otherwise))),
            ISwitchExpressionOperation choice => new Scalar(ReadArms(choice, Number(choice.Value), 0)),
            IIsPatternOperation test => new Scalar(Matches(Number(test.Value), test.Value.Type, test.Pattern)),
            ISimpleAssignmentOperation { IsRef: false } assignment =>
                Assign(assignment.Target, _ => Number(assignment.Value), givesOld: false),
            ICompoundAssignmentOperation { OperatorMethod: null, IsLifted: false, InConversion.IsIdentity: true } compound => Assign(
                compound.Target,
                old => ReadBinary(compound, compound.OperatorKind, compound.Type, compound.IsChecked, old, Number(compound.Value)),
                givesOld: false),
            IIncrementOrDecrementOperation { OperatorMethod: null, IsLifted: false } change => Assign(
                change.Target,
                old => ReadBinary(
                    change,
                    change.Kind == OperationKind.Increment ? BinaryOperatorKind.Add : BinaryOperatorKind.Subtract,
                    change.Type,
                    change.IsChecked,
                    old,
                    graph.Int(1)),
                change.IsPostfix),
            IArrayElementReferenceOperation element => ReadElement(element.ArrayReference, element.Indices, element.Type),
            IImplicitIndexerReferenceOperation element => ReadElement(element.Instance, [element.Argument], element.Type),
            IArrayCreationOperation creation => ReadArrayCreation(creation),
            ICollectionExpressionOperation collection => ReadCollection(collection),
            _ => throw Unsupported(operation),
        };
    }

    private Value? ReadLocal(ISymbol local) => FindLocal(local) is var value && value is Cell cell
        ? cells.TryGetValue(cell.Id, out var node) ? new Scalar(node) : null
        : value;

    private Value? ReadProperty(IPropertyReferenceOperation reference)
    {
        if (reference is { Instance: { } owner } && IsListLike(owner.Type) && !reference.Property.IsDeclaredIn(problem.Compilation))
        {
            return reference.Property.IsIndexer ? ReadElement(owner, [reference.Arguments[0].Value], reference.Type)
                : reference.Property.Name is "Length" or "Count" && owner.Type is not IArrayTypeSymbol { Rank: > 1 }
                    ? new Scalar(AsSequence(Evaluate(owner), owner.Type).Length)
                : throw Unsupported(reference);
        }

        return reference.Arguments.IsEmpty
            ? ReadMember(
                reference.Property, reference.Instance is null ? null : Evaluate(reference.Instance), !reference.Instance.IsBase(), [])
            : throw Unsupported(reference);
    }

    private Scalar Assign(IOperation target, Func<Node, Node> compute, bool givesOld)
    {
        var cell = target switch
        {
            ILocalReferenceOperation local when FindLocal(local.Local) is Cell found => found.Id,
            IParameterReferenceOperation parameter when FindLocal(parameter.Parameter) is Cell found => found.Id,
            IArrayElementReferenceOperation { Indices.Length: 1 } element when Evaluate(element.ArrayReference) is LocalArray array =>
                Number(element.Indices[0]) is { IsConstant: true, Number: >= 0 and var index } && index < array.Length
                    ? array.FirstCell + (int)index
                    : throw new UnreadableException("a write to an array at an index that is not known when compiling", target),
            _ => throw new UnreadableException($"a write to {Unsupported(target).Message}", target),
        };
        var old = cells.TryGetValue(cell, out var value) ? value : throw Unsupported(target);
        var assigned = compute(old);
        Set(cell, assigned);
        return new(givesOld ? old : assigned);
    }

    /// <summary>A long sum leans to the left, so that side is followed in a loop.</summary>
    private Node ReadChain(IBinaryOperation last)
    {
        var chain = new Stack<IBinaryOperation>([last]);
        while (chain.Peek().LeftOperand is IBinaryOperation { ConstantValue.HasValue: false } left)
        {
            chain.Push(left);
        }

        var value = Number(chain.Peek().LeftOperand);
        foreach (var link in chain)
        {
            graph.Sources?.Current = link;
            var left = link is { OperatorMethod: null, IsLifted: false } ? value : throw Unsupported(link);
            value = link.OperatorKind switch
            {
                BinaryOperatorKind.ConditionalAnd => Branch(left, () => Number(link.RightOperand), () => graph.False),
                BinaryOperatorKind.ConditionalOr => Branch(left, () => graph.True, () => Number(link.RightOperand)),
                _ => ReadBinary(link, link.OperatorKind, link.Type, link.IsChecked, left, Number(link.RightOperand)),
            };
        }

        return value;
    }

    private Node ReadBinary(IOperation operation, BinaryOperatorKind kind, ITypeSymbol? type, bool isChecked, Node left, Node right) =>
        (kind, TypeOf(type)) switch
        {
            (BinaryOperatorKind.Add, _) => Arithmetic(Op.Add, type, isChecked, left, right),
            (BinaryOperatorKind.Subtract, _) => Arithmetic(Op.Subtract, type, isChecked, left, right),
            (BinaryOperatorKind.Multiply, _) => Arithmetic(Op.Multiply, type, isChecked, left, right),
            (BinaryOperatorKind.Divide, NodeType.Real) => graph.Arithmetic(Op.Divide, left, right),
            (BinaryOperatorKind.Remainder, NodeType.Real) => graph.Call("Remainder", left, right),
            (BinaryOperatorKind.Divide, NodeType.Int) => Quotient(left, right),
            (BinaryOperatorKind.Remainder, NodeType.Int) =>
                graph.Arithmetic(Op.Subtract, graph.ToReal(left), graph.Arithmetic(Op.Multiply, Quotient(left, right), right)),
            (BinaryOperatorKind.LessThan, _) => graph.Compare(Op.Less, left, right),
            (BinaryOperatorKind.LessThanOrEqual, _) => graph.Compare(Op.LessOrEqual, left, right),
            (BinaryOperatorKind.GreaterThan, _) => graph.Compare(Op.Less, right, left),
            (BinaryOperatorKind.GreaterThanOrEqual, _) => graph.Compare(Op.LessOrEqual, right, left),
            (BinaryOperatorKind.Equals, _) => graph.Compare(Op.Equal, left, right),
            (BinaryOperatorKind.NotEquals or BinaryOperatorKind.ExclusiveOr, NodeType.Bool) =>
                graph.Not(graph.Compare(Op.Equal, left, right)),
            (BinaryOperatorKind.And, NodeType.Bool) => graph.And(left, right),
            (BinaryOperatorKind.Or, NodeType.Bool) => graph.Or(left, right),
            _ => throw Unsupported(operation),
        };

    /// <summary>Ints that vary are computed as doubles, which is exact until they overflow; that is a fault.</summary>
    private Node Arithmetic(Op op, ITypeSymbol? type, bool isChecked, Node left, Node right)
    {
        if (TypeOf(type) == NodeType.Int && !isChecked && !left.IsVarying && !right.IsVarying)
        {
            return graph.Arithmetic(op, graph.ToInt(left), graph.ToInt(right));
        }

        var value = graph.Arithmetic(op, graph.ToReal(left), right);
        return TypeOf(type) == NodeType.Real ? value : WithinInt(op == Op.Multiply ? WithoutNegativeZero(value) : value);
    }

    /// <summary>Dividing by zero gives infinity or NaN here, which is outside the range of int and so a fault.</summary>
    private Node Quotient(Node left, Node right) => Truncated(graph.Arithmetic(Op.Divide, left, right));

    private Node Truncated(Node value) => WithinInt(WithoutNegativeZero(graph.Call("Truncate", value)));

    private Node WithoutNegativeZero(Node value) => graph.Arithmetic(Op.Add, value, graph.Constant(0));

    private Node WithinInt(Node value)
    {
        DoubtIf(graph.Not(graph.Compare(Op.LessOrEqual, graph.Call("Abs", value), graph.Constant(int.MaxValue))));
        return value;
    }

    private Node ReadUnary(IUnaryOperation unary) => (unary.OperatorKind, TypeOf(unary.Type)) switch
    {
        (UnaryOperatorKind.Plus, _) => Number(unary.Operand),
        (UnaryOperatorKind.Not, _) => graph.Not(Number(unary.Operand)),
        (UnaryOperatorKind.Minus, NodeType.Real) => graph.Negate(Number(unary.Operand)),
        (UnaryOperatorKind.Minus, NodeType.Int) =>
            Arithmetic(Op.Subtract, unary.Type, unary.IsChecked, graph.Int(0), Number(unary.Operand)),
        _ => throw Unsupported(unary),
    };

    private Value ReadConversion(IConversionOperation conversion)
    {
        var (from, to) = (TypeOf(conversion.Operand.Type), TypeOf(conversion.Type));
        if (conversion.Operand is IThrowOperation)
        {
            FaultIf(graph.True);
            return new Scalar(Zero(conversion.Type));
        }

        if (to == NodeType.Object)
        {
            return conversion.Conversion.IsIdentity
                || (conversion.Operand is ICollectionExpressionOperation && conversion.OperatorMethod is null)
                ? Evaluate(conversion.Operand)
                : IsListLike(conversion.Type) && IsListLike(conversion.Operand.Type)
                    ? AsSequence(Evaluate(conversion.Operand), conversion.Operand.Type)
                : throw new UnreadableException(
                    $"a conversion to {conversion.Type?.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat)}");
        }

        var value = conversion.OperatorMethod is null ? Number(conversion.Operand) : throw Unsupported(conversion);
        return new Scalar(to == NodeType.Real ? graph.ToReal(value) : from == NodeType.Real ? Truncated(value) : value);
    }

    private Node ReadArms(ISwitchExpressionOperation choice, Node value, int first)
    {
        if (first == choice.Arms.Length)
        {
            FaultIf(graph.True);
            return Zero(choice.Type);
        }

        var arm = choice.Arms[first];
        return Nested(arm, _ => Branch(
            Accepts(value, choice.Value.Type, arm.Pattern, arm.Guard), () => Number(arm.Value), () => ReadArms(choice, value, first + 1)));
    }

    private Node Accepts(Node value, ITypeSymbol? type, IPatternOperation pattern, IOperation? guard) =>
        Branch(Matches(value, type, pattern), () => guard is null ? graph.True : Number(guard), () => graph.False);

    private Node Matches(Node value, ITypeSymbol? type, IPatternOperation pattern) => Nested(pattern, _ => pattern switch
    {
        IDiscardPatternOperation => graph.True,
        IConstantPatternOperation constant => EqualsConstant(value, Number(constant.Value)),
        IRelationalPatternOperation relation =>
            ReadBinary(relation, relation.OperatorKind, type, isChecked: false, value, Number(relation.Value)),
        INegatedPatternOperation negated => graph.Not(Matches(value, type, negated.Pattern)),
        IBinaryPatternOperation { OperatorKind: BinaryOperatorKind.And } both =>
            graph.And(Matches(value, type, both.LeftPattern), Matches(value, type, both.RightPattern)),
        IBinaryPatternOperation either => graph.Or(Matches(value, type, either.LeftPattern), Matches(value, type, either.RightPattern)),
        _ => throw Unsupported(pattern),
    });

    /// <summary>As a pattern, NaN equals NaN.</summary>
    private Node EqualsConstant(Node value, Node constant) =>
        double.IsNaN(constant.Number) ? IsNaN(value) : graph.Compare(Op.Equal, value, constant);

    private Node IsNaN(Node value) => graph.Not(graph.Compare(Op.Equal, value, value));
}

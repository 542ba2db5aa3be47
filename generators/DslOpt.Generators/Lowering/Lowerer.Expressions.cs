using DslOpt.Generators.Declarations;
using DslOpt.Recording;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using static DslOpt.Generators.Lowering.Terms;

namespace DslOpt.Generators.Lowering;

internal sealed partial class Lowerer
{
    /// <summary>What stands before the nearest <c>?.</c>.</summary>
    private string accessed = Null;

    private string Expression(IOperation operation) => Nested(operation, LowerExpression);

    private string LowerExpression(IOperation operation) => operation switch
    {
        { ConstantValue.HasValue: true } => Constant(operation.ConstantValue.Value),
        IBinaryOperation binary => Binary(binary),
        IUnaryOperation unary => Unary(unary),
        IConversionOperation conversion => Conversion(conversion),
        IInvocationOperation invocation => Invocation(invocation),
        IConditionalOperation { IsRef: false, WhenFalse: { } other } choice =>
            Either(Expression(choice.Condition), Expression(choice.WhenTrue), Expression(other)),
        IAssignmentOperation or IIncrementOrDecrementOperation => Assignment(operation),
        ICoalesceOperation coalesce => Coalesce(coalesce),
        IConditionalAccessOperation access => ConditionalAccess(access),
        IConditionalAccessInstanceOperation => accessed,
        IInstanceReferenceOperation instance => instance.ReferenceKind == InstanceReferenceKind.ImplicitReceiver ? initialized : This,
        IIsPatternOperation test => With(test.Value, value => Pattern(test.Pattern, value)),
        IIsTypeOperation test => IsType(Expression(test.ValueOperand), test.ValueOperand.Type, test.TypeOperand),
        ISwitchExpressionOperation choice => SwitchExpression(choice),
        ITupleBinaryOperation equality =>
            Apply(equality.OperatorKind.ToString(), Expression(equality.LeftOperand), Expression(equality.RightOperand)),
        IDelegateCreationOperation creation => Expression(creation.Target),
        IAnonymousFunctionOperation lambda => Lambda(lambda),
        IMethodReferenceOperation group => MethodGroup(group),
        ITranslatedQueryOperation query => Expression(query.Operation),
        IInterpolatedStringOperation text => Interpolation(text),
        IDefaultValueOperation => shapes.Default(operation.Type),
        IThrowOperation => Throw,
        _ => Creation(operation) ?? Read(operation) ?? NotRead(operation),
    };

    private string NotRead(IOperation operation)
    {
        var construct = operation switch
        {
            IBranchOperation => "goto",
            IInvalidOperation => "code that does not compile",
            _ => operation.Syntax.GetFirstToken().Text is ("lock" or "using" or "await" or "typeof" or "fixed" or "sizeof") and var keyword
                ? keyword
                : Diagnostics.Findings.Quote(operation.Syntax),
        };
        var isPlain = operation is ILockOperation or IBranchOperation or ITypeOfOperation;
        return Unread($"it uses {construct}", escapes: !isPlain, operation.ChildOperations);
    }

    private string With(IOperation operand, Func<string, string> use)
    {
        var before = new List<string>();
        var value = Keep(Expression(operand), before);
        return Let(before, use(value));
    }

    private static bool IsBuiltIn(IMethodSymbol? method) =>
        method is null || CodeOf(method.ContainingType) != TypeCode.Object || method.ContainingType.TypeKind == TypeKind.Interface
        || method.ContainingType.SpecialType == SpecialType.System_String;

    private static bool IsChained(IBinaryOperation binary) => IsBuiltIn(binary.OperatorMethod) && !binary.ConstantValue.HasValue
        && binary.OperatorKind is not (BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr)
        && binary.Type is not { IsReferenceType: true };

    private static string WordOf(BinaryOperatorKind kind, bool isChecked) => isChecked ? $"{kind}!" : kind.ToString();

    private string Binary(IBinaryOperation binary)
    {
        if (!IsChained(binary))
        {
            return binary.OperatorKind switch
            {
                BinaryOperatorKind.ConditionalAnd when binary.OperatorMethod is null =>
                    And(Expression(binary.LeftOperand), Expression(binary.RightOperand)),
                BinaryOperatorKind.ConditionalOr when binary.OperatorMethod is null =>
                    Or(Expression(binary.LeftOperand), Expression(binary.RightOperand)),
                BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr => NotRead(binary),
                _ =>
                    Operate(
                        binary.OperatorKind,
                        binary.OperatorMethod,
                        binary.Type,
                        Expression(binary.LeftOperand),
                        Expression(binary.RightOperand)),
            };
        }

        // A sum of thousands of terms leans to the left, and becomes one flat term.
        var links = new Stack<IBinaryOperation>([binary]);
        while (links.Peek().LeftOperand is IBinaryOperation inner && IsChained(inner))
        {
            links.Push(inner);
        }

        return Term(TermKind.Chain, [
            .. links.Select(link => WordOf(link.OperatorKind, link.IsChecked)),
            Expression(links.Peek().LeftOperand),
            .. links.Select(link => Expression(link.RightOperand))]);
    }

    private string Operate(
        BinaryOperatorKind kind, IMethodSymbol? method, ITypeSymbol? type, string left, string right, bool isChecked = false)
    {
        if (type?.SpecialType == SpecialType.System_String && IsBuiltIn(method))
        {
            return Format("{0}{1}", [left, right]);
        }

        if (IsBuiltIn(method))
        {
            return type is { IsReferenceType: true }
                ? UnreadWith($"it combines values of type {type.Name}", escapes: true, [left, right])
                : Apply(WordOf(kind, isChecked), left, right);
        }

        if (kind is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals
            && (method!.IsImplicitlyDeclared || KnownLibraries.BundleOf(method.ContainingType) is not null))
        {
            var equal = method.IsImplicitlyDeclared
                ? Term(TermKind.AreEqual, left, right)
                : Apply(nameof(BinaryOperatorKind.Equals), left, right);
            return kind == BinaryOperatorKind.Equals ? equal : Not(equal);
        }

        return method!.IsStatic
            ? Call(method, null, [left, right], isVirtual: false)
            : UnreadWith($"it calls {TitleOf(method)}", escapes: true, [left, right]);
    }

    private string Unary(IUnaryOperation unary) => unary.OperatorKind switch
    {
        _ when !IsBuiltIn(unary.OperatorMethod) => Call(unary.OperatorMethod!, null, [Expression(unary.Operand)], isVirtual: false),
        UnaryOperatorKind.Plus => Expression(unary.Operand),
        UnaryOperatorKind.Minus => Term(TermKind.Negate, Expression(unary.Operand)),
        UnaryOperatorKind.Not => Not(Expression(unary.Operand)),
        UnaryOperatorKind.BitwiseNegation =>
            AsNumber(Apply(nameof(BinaryOperatorKind.Subtract), Int(-1), Expression(unary.Operand)), unary.Type),
        _ => NotRead(unary),
    };

    private string Conversion(IConversionOperation conversion)
    {
        var (from, to) = (conversion.Operand.Type, conversion.Type);
        var value = Expression(conversion.Operand);
        if (conversion.OperatorMethod is { } method && !IsBuiltIn(method) && !KnownLibraries.IsSpan(to))
        {
            return Convert(Call(method, null, [Convert(value, from, method.Parameters[0].Type)], isVirtual: false), method.ReturnType, to);
        }

        if (conversion.IsTryCast || (shapes.IsOwn(to) && from is not null && !conversion.Conversion.IsImplicit))
        {
            var before = new List<string>();
            var kept = Keep(value, before);
            var otherwise = conversion.IsTryCast ? Null : Either(IsNull(kept), Null, Throw);
            return Let(before, Either(IsType(kept, from, to!), kept, otherwise));
        }

        return Convert(value, from, to, conversion.IsChecked);
    }

    private string Convert(string value, ITypeSymbol? from, ITypeSymbol? to, bool isChecked = false)
    {
        if (from is null || to is null || from.Is(to))
        {
            return value;
        }

        var before = new List<string>();
        if (from is INamedTypeSymbol { IsTupleType: true } source && WithoutNullable(to) is INamedTypeSymbol { IsTupleType: true } target)
        {
            var tuple = Keep(value, before);
            var items = source.TupleElements.Select((item, i) => Convert(Item(i, tuple), item.Type, target.TupleElements[i].Type));
            return Let(before, Term(TermKind.Bundle, ["Tuple", .. items]));
        }

        if (!WithoutNullable(from).Is(from) && to.IsValueType && WithoutNullable(to).Is(to))
        {
            var kept = Keep(value, before);
            value = Let(before, OrElse(kept, Throw));
        }

        return to.IsReferenceType ? Printable(value, from) : AsNumber(value, to, isChecked);
    }

    /// <summary>The recorder holds an enum as a number, which loses its name unless it is given its type.</summary>
    private string Printable(string value, ITypeSymbol? type, bool asText = false) =>
        WithoutNullable(type) is { TypeKind: TypeKind.Enum } named
        ? Library(new("Other", "reads"), "ToString", named.Name, null, lowered.Thunks.Naming(type!, asText), [value])
        : value;

    private string Coalesce(ICoalesceOperation coalesce) => With(coalesce.Value, value =>
        Either(
            IsNull(value),
            Expression(coalesce.WhenNull),
            Convert(Term(TermKind.Present, value), WithoutNullable(coalesce.Value.Type), coalesce.Type)));

    private string ConditionalAccess(IConditionalAccessOperation access) => With(access.Operation, value =>
    {
        var outer = accessed;
        accessed = Term(TermKind.Present, value);
        var result = Expression(access.WhenNotNull);
        accessed = outer;
        return Either(IsNull(value), Null, result);
    });

    private string SwitchExpression(ISwitchExpressionOperation choice) => With(choice.Value, value =>
    {
        var arms = choice.Arms.Select(arm => (Test: And(Pattern(arm.Pattern, value), Test(arm.Guard)), Result: Expression(arm.Value)))
            .ToList();
        return Enumerable.Reverse(arms).Aggregate(Throw, (rest, arm) => Either(arm.Test, arm.Result, rest));
    });

    private string Interpolation(IInterpolatedStringOperation text)
    {
        var (format, values) = (new System.Text.StringBuilder(), new List<string>());
        foreach (var part in text.Parts)
        {
            if (part is IInterpolationOperation hole)
            {
                var alignment = hole.Alignment?.ConstantValue.Value is int width ? $",{Word(width)}" : "";
                var style = hole.FormatString?.ConstantValue.Value is string given ? $":{given}" : "";
                format.Append('{').Append(Word(values.Count)).Append(alignment).Append(style).Append('}');
                values.Add(Printable(Expression(hole.Expression), hole.Expression.Type, asText: style == ""));
            }
            else if (part is IInterpolatedStringTextOperation literal)
            {
                format.Append('{').Append(Word(values.Count)).Append('}');
                values.Add(Expression(literal.Text));
            }
            else
            {
                return NotRead(text);
            }
        }

        return Format(format.ToString(), values);
    }

    private static string Format(string format, List<string> values) =>
        Library(new("Text", "reads"), "Format", "String", null, -1, [Constant(format), .. values]);
}

using DslOpt.Generators.Declarations;
using DslOpt.Recording;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using static DslOpt.Generators.Lowering.Terms;

namespace DslOpt.Generators.Lowering;

// Calls of the user's own methods and of libraries.
internal sealed partial class Lowerer
{
    private static string Library(LibraryMember member, string name, string owner, ITypeSymbol? result, int thunk, List<string> operands) =>
        Term(TermKind.Library, [member.Family, name, CodeOf(result).ToString(), Word(thunk), member.Effect, owner, .. operands]);

    private string Invocation(IInvocationOperation invocation)
    {
        var method = invocation.TargetMethod;
        if (invocation.IsRemovedByCompiler()
            || method is { MethodKind: MethodKind.Constructor, ContainingType.SpecialType: SpecialType.System_Object })
        {
            return Unset;
        }

        if (method is { Name: "Clear", ContainingType.SpecialType: SpecialType.System_Array }
            && invocation.Arguments[0].Value is IConversionOperation { Operand.Type: IArrayTypeSymbol cleared })
        {
            var operands = Arguments(invocation.Arguments);
            return Library(
                new("Collection", "changes"),
                "Fill",
                "Array",
                null,
                -1,
                [operands[0], shapes.Default(cleared.ElementType), .. operands.Skip(1)]);
        }

        if (invocation is { TargetMethod.Name: "ToString", Arguments: [], Instance: { Type.TypeKind: TypeKind.Enum } named })
        {
            return Printable(Expression(named), named.Type, asText: true);
        }

        var receiver = invocation.Instance is null ? null : Printable(Receiver(invocation.Instance), invocation.Instance.Type);
        return Call(method, receiver, Arguments(invocation.Arguments), isVirtual: !invocation.Instance.IsBase());
    }

    /// <summary>In the order of the parameters. A library's comparer that is left out stays out.</summary>
    private List<string> Arguments(IEnumerable<IArgumentOperation> arguments) =>
    [
        .. arguments.Where(argument =>
                argument is not { ArgumentKind: ArgumentKind.DefaultValue, Parameter.Name: "comparer" or "keyComparer" }
                || argument.Parameter.IsDeclaredIn(compilation))
            .OrderBy(argument => argument.Parameter?.Ordinal)
            .Select(argument =>
                argument.Parameter is { } parameter && IsByReference(parameter) ? Address(argument.Value) : Expression(argument.Value)),
    ];

    private string Call(IMethodSymbol method, string? receiver, List<string> arguments, bool isVirtual)
    {
        if (method.MethodKind is MethodKind.DelegateInvoke or MethodKind.LocalFunction)
        {
            var function = method.MethodKind == MethodKind.LocalFunction ? Term(TermKind.Lambda, Word(LocalFunction(method))) : receiver!;
            return Term(TermKind.Invoke, [function, .. arguments]);
        }

        if (Intrinsic(method, receiver, arguments) is { } known)
        {
            return known;
        }

        if (!method.IsDeclaredIn(compilation) || method.ContainingType.IsAnonymousType)
        {
            return CallLibrary(method, receiver, arguments);
        }

        if (isVirtual && receiver is not null && method.IsOverridable() && !method.ContainingType.IsSealed)
        {
            var member = shapes.Virtual(method);
            routine.Callees.AddRange(member.Routines.Values);
            return Term(TermKind.Dispatch, [Word(member.Number), receiver, .. arguments]);
        }

        var number = lowered.RoutineOf(method);
        routine.Callees.Add(number);
        return Term(TermKind.Call, [Word(number), receiver ?? Null, .. arguments]);
    }

    /// <summary>Members that are simpler to say in terms than to call.</summary>
    private string? Intrinsic(IMethodSymbol method, string? receiver, List<string> arguments)
    {
        var type = method.ContainingType;
        string ThrowsIf(BinaryOperatorKind test, string limit) => Either(Apply(test.ToString(), arguments[0], limit), Throw, Unset);

        return (type.FullName(), method.Name) switch
        {
            (_, "Equals") when method.IsImplicitlyDeclared || type.IsTupleType
                || type.SpecialType is SpecialType.System_Object or SpecialType.System_ValueType =>
                Term(TermKind.AreEqual, receiver is null ? arguments : [receiver, .. arguments]),
            ("System.Object", "ReferenceEquals") => Apply(nameof(BinaryOperatorKind.Equals), arguments[0], arguments[1]),
            ("System.Nullable", "GetValueOrDefault") =>
                ValueOrDefault(receiver!, arguments.FirstOrDefault() ?? shapes.Default(method.ReturnType)),
            ("System.Array", "Empty") => Term(TermKind.Collection, "Array"),
            ("System.Tuple" or "System.ValueTuple" or "System.Collections.Generic.KeyValuePair", "Create") =>
                Term(TermKind.Bundle, ["Tuple", .. arguments]),
            ("System.Threading.CancellationToken", "ThrowIfCancellationRequested") => Unset,
            ("System.Diagnostics.Debug", "Assert") => arguments[0],
            ("System.ArgumentNullException", "ThrowIfNull") => Either(IsNull(arguments[0]), Throw, Unset),
            ("System.ArgumentOutOfRangeException", "ThrowIfNegative") => ThrowsIf(BinaryOperatorKind.LessThan, Int(0)),
            ("System.ArgumentOutOfRangeException", "ThrowIfNegativeOrZero") => ThrowsIf(BinaryOperatorKind.LessThanOrEqual, Int(0)),
            ("System.ArgumentOutOfRangeException", "ThrowIfLessThan") => ThrowsIf(BinaryOperatorKind.LessThan, arguments[1]),
            ("System.ArgumentOutOfRangeException", "ThrowIfGreaterThan") => ThrowsIf(BinaryOperatorKind.GreaterThan, arguments[1]),
            _ => null,
        };
    }

    private string ValueOrDefault(string value, string fallback)
    {
        var before = new List<string>();
        var kept = Keep(value, before);
        return Let(before, OrElse(kept, fallback));
    }

    private string CallLibrary(ISymbol member, string? receiver, List<string> arguments)
    {
        List<string> operands = receiver is null ? [.. arguments] : [receiver, .. arguments];
        if (member.ContainingType.IsAnonymousType || KnownLibraries.Describe(member) is not { } known)
        {
            var types = ((member as IMethodSymbol)?.Parameters.Select(parameter => parameter.Type)
                ?? []).Concat(receiver is null ? [] : [member.ContainingType]);
            return UnreadWith(
                $"it {(member is IMethodSymbol { AssociatedSymbol: null } ? "calls" : "reads")} {TitleOf(member)}",
                types.Any(MayLeadToData),
                operands);
        }

        var name = member.Name;
        var thunk = lowered.Thunks.NumberOf(member, arguments.Count);
        if (member is IMethodSymbol method)
        {
            name = Adapt(method, known, operands);
        }

        return Library(known, name, member.ContainingType.Name, member.ValueType(), thunk, operands);
    }

    /// <summary>
    /// The name under which the recorder knows an overload. It has no types, so a default that it may need is passed last.
    /// </summary>
    private string Adapt(IMethodSymbol method, LibraryMember known, List<string> operands)
    {
        var last = method.Parameters.LastOrDefault();
        var hasFallback = last?.Name == "defaultValue";
        switch (method.Name)
        {
            case "Round" when last?.Type.Name == "MidpointRounding":
                return "RoundByMode";
            case "Clear" when method.ContainingType.Name == "Span":
                operands.Add(shapes.Default(method.ContainingType.TypeArguments[0]));
                return "Fill";
            case "TryGetValue":
            case "TryDequeue" or "TryPop" or "TryPeek" when method.Parameters.Length == 1:
                operands.Add(shapes.Default(last?.Type));
                break;
            case "Find" or "FindLast" or "FirstOrDefault" or "LastOrDefault" or "GetValueOrDefault"
                when !hasFallback && known.Family != "Other":
                operands.Add(shapes.Default(method.ReturnType));
                break;
            case "DefaultIfEmpty" when !hasFallback:
                operands.Add(shapes.Default(method.TypeArguments[0]));
                break;
        }

        return method.Name;
    }

    /// <summary>Whether code that is handed a value of this type could reach the user's objects through it.</summary>
    private bool MayLeadToData(ITypeSymbol type)
    {
        var space = type.ContainingNamespace?.ToDisplayString() ?? "";
        var isClosed = type is INamedTypeSymbol
        {
            TypeKind: TypeKind.Class or TypeKind.Struct
            or TypeKind.Enum, IsGenericType: false, SpecialType: not SpecialType.System_Object
        }
            && (space == "System" || space.StartsWith("System.", StringComparison.Ordinal))
            && !space.StartsWith("System.Reflection", StringComparison.Ordinal)
            && type.SpecialType != SpecialType.System_Array;
        return !isClosed && !(type.IsDeclaredIn(compilation) && type.TypeKind == TypeKind.Enum);
    }
}

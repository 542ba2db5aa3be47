using System.Collections.Immutable;
using DslOpt.Generators.Declarations;
using DslOpt.Generators.State;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Units;

/// <summary>Members, helpers and collections.</summary>
internal sealed partial class UnitFlow
{
    /// <summary>What they give has the unit of the items that they are given.</summary>
    private static readonly string[] KeepingUnits =
    [
        "Where", "ToArray", "ToList", "First", "Last", "Single", "FirstOrDefault", "LastOrDefault", "ElementAt", "Skip", "Take", "SkipLast",
        "TakeLast",
        "Order", "OrderBy", "OrderDescending", "OrderByDescending", "Reverse", "Distinct", "AsSpan", "Slice", "MinBy", "MaxBy", "Clone",
    ];

    private Quantity? Member(IMemberReferenceOperation reference)
    {
        var holder = Of(reference.Instance);
        var member = reference.Member;
        if (DeclaredUnits.TextOf(member) is not null)
        {
            return Quantity.Of(DeclaredUnits.Of(member));
        }

        if (member.IsFramework())
        {
            var isItem = member is IPropertySymbol { IsIndexer: true } || member.Name is "Values" or "Value";
            return isItem ? holder : null;
        }

        return member is IPropertySymbol { IsIndexer: false } or IFieldSymbol { IsConst: true } ? helpers.Of(member, depth).Result : null;
    }

    private List<(IParameterSymbol Parameter, Quantity? Value)> Arguments(ImmutableArray<IArgumentOperation> arguments)
    {
        var values = new List<(IParameterSymbol, Quantity?)>();
        foreach (var argument in arguments.Where(argument => argument.Parameter is not null))
        {
            var (parameter, value) = (argument.Parameter!, Of(argument.Value));
            if (DeclaredUnits.Of(parameter) is { } declared)
            {
                Require(parameter, declared, argument.Value, value);
            }
            else
            {
                values.Add((parameter, value));
            }

            // The callee may put anything there.
            if (parameter.RefKind is RefKind.Ref or RefKind.Out
                || (argument.Parent is IInvocationOperation { TargetMethod.ReturnsVoid: true } && parameter.Type.IsTracked()))
            {
                Forget(argument.Value);
            }
        }

        return values;
    }

    private Quantity? Call(IInvocationOperation call)
    {
        var method = call.TargetMethod;
        if (method.IsFramework())
        {
            var isMath = method.IsStatic && method.ContainingType.Name is "Math" or "MathF" or "Double" or "Single" or "Int32" or "Decimal";
            return isMath ? MathFunction(call) : Query(call);
        }

        Of(call.Instance);
        var arguments = Arguments(call.Arguments);
        var own = helpers.Of(method, depth);
        var given = arguments.Exists(argument => argument.Value is not null) ? helpers.Of(method, depth, arguments) : own;

        // What is wrong in a helper whatever its arguments is reported there.
        if (given.Mismatches.Find(found => !own.Mismatches.Exists(known => known.At.Syntax == found.At.Syntax)) is { } inner)
        {
            Mismatches.Add(new(call, $"With these arguments, in '{method.Name}': {inner.Message}", null));
        }

        return DeclaredUnits.TextOf(method) is null ? given.Result : Quantity.Of(DeclaredUnits.Of(method));
    }

    private Quantity? Query(IInvocationOperation call)
    {
        var name = call.TargetMethod.Name;
        if (call is { TargetMethod.Name: "Add", Instance: ILocalReferenceOperation list, Arguments: [{ Value: var item }] })
        {
            variables[list.Local] = blank.Remove(list.Local) ? Of(item) : Common([Variable(list.Local), Of(item)]);
            return null;
        }

        if (call.TargetMethod.ReturnsVoid)
        {
            Arguments(call.Arguments);
            Forget(call.Instance ?? call);
            return null;
        }

        var operands = call.Arguments.Select(argument => argument.Value).Prepend(call.Instance).OfType<IOperation>().ToList();
        var sources = operands.Where(operand => operand is not IDelegateCreationOperation).Select(Of).ToList();
        var functions = operands.OfType<IDelegateCreationOperation>().ToList();
        var isLinq = call.TargetMethod.ContainingType.Name == nameof(Enumerable);
        var items = isLinq && name is not ("Aggregate" or "Join" or "GroupJoin" or "GroupBy" or "SelectMany")
            ? sources.Take(name == "Zip" ? 2 : 1)
            : [];
        var selected = functions.ConvertAll(function => Apply(function.Target, [.. items]));
        return name switch
        {
            "Sum" or "Min" or "Max" or "Average" or "Select" when isLinq => functions.Count == 0 ? sources.FirstOrDefault() : selected[0],
            "Zip" => selected.FirstOrDefault(),
            "Concat" or "Append" or "Prepend" => Common(sources),
            _ => KeepingUnits.Contains(name) ? sources.FirstOrDefault() : null,
        };
    }

    private Quantity? Apply(IOperation function, List<Quantity?> items) => function switch
    {
        IAnonymousFunctionOperation lambda => RunFunction(lambda.Symbol, lambda.Body, Bind(lambda.Symbol, items)),
        IMethodReferenceOperation { Method: { Name: "Abs" } method } when method.IsFramework() => items.FirstOrDefault(),
        IMethodReferenceOperation { Method: var method } when DeclaredUnits.TextOf(method) is not null =>
            Quantity.Of(DeclaredUnits.Of(method)),
        IMethodReferenceOperation { Method: var method } => helpers.Of(method, depth, Bind(method, items)).Result,
        _ => null,
    };

    private static List<(IParameterSymbol, Quantity?)> Bind(IMethodSymbol function, List<Quantity?> values) =>
        [.. function.Parameters.Zip(values, (parameter, value) => (parameter, value))];
}

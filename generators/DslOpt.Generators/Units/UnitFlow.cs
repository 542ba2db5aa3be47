using DslOpt.Generators.Declarations;
using DslOpt.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Units;

/// <summary>Works out the units in one body of code, in the order of its statements, and notes where they do not agree.</summary>
/// <param name="helpers">The members that it uses.</param>
/// <param name="owner">The member whose body it is.</param>
/// <param name="depth">How deep the expressions and calls around it are.</param>
internal sealed partial class UnitFlow(HelperUnits helpers, ISymbol owner, int depth = 0)
{
    /// <summary>It keeps the recursion within the stack.</summary>
    private const int Deepest = 120;

    private readonly Dictionary<ISymbol, Quantity?> variables = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> blank = new(SymbolEqualityComparer.Default);
    private List<Quantity?> results = [];
    private ISymbol function = owner;
    private int depth = depth;

    public List<Mismatch> Mismatches { get; } = [];

    /// <summary>The unit of what the body returns.</summary>
    public Quantity? Run(IOperation body, IEnumerable<(IParameterSymbol Parameter, Quantity? Value)> arguments) =>
        RunFunction(function, body, arguments);

    private static Quantity? Common(List<Quantity?> values) =>
        values.TrueForAll(value => value is not null && value.Unit.Agrees(values[0]?.Unit ?? value.Unit)) ? values.FirstOrDefault() : null;

    private static IOperation Bare(IOperation value) =>
        value is IConversionOperation { OperatorMethod: null } conversion ? Bare(conversion.Operand) : value;

    private static bool IsNumber(ITypeSymbol? type) => type?.SpecialType is >= SpecialType.System_SByte and <= SpecialType.System_Double;

    private Quantity? RunFunction(ISymbol symbol, IOperation body, IEnumerable<(IParameterSymbol Parameter, Quantity? Value)> arguments)
    {
        var (outerFunction, outerResults) = (function, results);
        function = symbol;
        results = [];
        foreach (var (parameter, value) in arguments)
        {
            variables[parameter.OriginalDefinition] = value;
        }

        Of(body);
        var result = Common(results);
        (function, results) = (outerFunction, outerResults);
        return result;
    }

    private Quantity? Of(IOperation? operation)
    {
        if (operation is null || depth >= Deepest)
        {
            return null;
        }

        depth++;
        var quantity = Evaluate(operation);
        depth--;
        return quantity;
    }

    private Quantity? Evaluate(IOperation operation)
    {
        switch (operation)
        {
            case ILiteralOperation or INameOfOperation:
                return null;
            case IConversionOperation { OperatorMethod: null } conversion:
                return Of(conversion.Operand);
            case IUnaryOperation { OperatorKind: UnaryOperatorKind.Minus or UnaryOperatorKind.Plus } sign when IsNumber(sign.Type):
                return Of(sign.Operand);
            case IBinaryOperation binary when IsNumber(binary.LeftOperand.Type) && IsNumber(binary.RightOperand.Type):
                return Arithmetic(binary);
            case ILocalReferenceOperation local:
                return Variable(local.Local);
            case IParameterReferenceOperation { Parameter: var parameter }:
                return Variable(parameter);
            case IArrayElementReferenceOperation element:
                element.Indices.ToList().ForEach(index => Of(index));
                return Of(element.ArrayReference);
            case IImplicitIndexerReferenceOperation element:
                return Of(element.Instance);
            case IMemberReferenceOperation reference:
                return Member(reference);
            case IInvocationOperation call:
                return Call(call);
            case IObjectCreationOperation creation:
                Arguments(creation.Arguments);
                Of(creation.Initializer);
                return null;
            case IConditionalOperation { Type: not null, WhenFalse: { } otherwise } choice:
                Of(choice.Condition);
                return Alike([choice.WhenTrue, otherwise], "chosen between");
            case ISwitchExpressionOperation choice:
                Of(choice.Value);
                return Alike([.. choice.Arms.Select(arm => arm.Value)], "chosen between");
            case ICoalesceOperation either:
                return Alike([either.Value, either.WhenNull], "chosen between");
            case ISpreadOperation spread:
                return Of(spread.Operand);
            case var _ when ElementsOf(operation) is { } elements:
                return Common([.. elements.Select(Of)]);
            default:
                Execute(operation);
                return null;
        }
    }

    private static IEnumerable<IOperation>? ElementsOf(IOperation list) => list switch
    {
        ICollectionExpressionOperation collection => collection.Elements,
        IArrayCreationOperation { Initializer: { } initializer } => initializer.ElementValues,
        _ => null,
    };

    private void Execute(IOperation statement)
    {
        switch (statement)
        {
            case IVariableDeclaratorOperation declarator:
                var initial = declarator.GetVariableInitializer()?.Value;
                variables[declarator.Symbol] = Of(initial);
                if (initial is null || initial.ConstantValue.HasValue || Bare(initial) is IArrayCreationOperation { Initializer: null }
                    || IsEmptyList(initial))
                {
                    blank.Add(declarator.Symbol);
                }

                break;
            case ISimpleAssignmentOperation assignment:
                Assign(assignment.Target, assignment.Value, Of(assignment.Value), assignment);
                break;
            case ICompoundAssignmentOperation compound:
                Update(compound);
                break;
            case IAssignmentOperation other:
                Of(other.Value);
                Forget(other.Target);
                break;
            case IForEachLoopOperation { LoopControlVariable: IVariableDeclaratorOperation item } loop:
                variables[item.Symbol] = Of(loop.Collection);
                Of(loop.Body);
                break;
            case IReturnOperation { ReturnedValue: { } value }:
                Return(value);
                break;
            case ISymbolInitializerOperation { Value: var value } when statement is IFieldInitializerOperation
                or IPropertyInitializerOperation:
                Return(value);
                break;
            case IAnonymousFunctionOperation lambda:
                RunFunction(lambda.Symbol, lambda.Body, []);
                break;
            case ILocalFunctionOperation { Body: { } body } local:
                RunFunction(local.Symbol, body, []);
                break;
            default:
                foreach (var child in statement.ChildOperations)
                {
                    Of(child);
                }

                break;
        }
    }

    private static bool IsEmptyList(IOperation value) =>
        Bare(value) is ICollectionExpressionOperation { Elements.IsEmpty: true }
            or IObjectCreationOperation { Arguments.IsEmpty: true, Initializer: null };

    private Quantity? Variable(ISymbol variable) =>
        variables.TryGetValue(variable.OriginalDefinition, out var value) ? value : Quantity.Of(DeclaredUnits.Of(variable));

    private void Return(IOperation value)
    {
        var member = (function as IMethodSymbol)?.AssociatedSymbol ?? function;
        if (DeclaredUnits.Of(member) is not { } declared)
        {
            var result = Of(value);
            results.AddRange(result is null && value.ConstantValue.HasValue ? [] : [result]);
            return;
        }

        // A bool's unit is that of its margin, which only a lone comparison settles.
        if (Bare(value) is IBinaryOperation { Type.SpecialType: SpecialType.System_Boolean } comparison
            && IsNumber(comparison.LeftOperand.Type))
        {
            var before = Mismatches.Count;
            var sides = Alike([comparison.LeftOperand, comparison.RightOperand], "compared");
            if (Mismatches.Count == before && sides is not null && !sides.Agrees(new(declared)))
            {
                Mismatches.Add(new(value, $"'{member.Name}' is declared {In(declared)}, but it compares values {In(sides.Unit)}", null));
            }

            return;
        }

        foreach (var part in ElementsOf(Bare(value)) ?? [value])
        {
            Require(member, declared, part, Of(part));
        }
    }

    private void Require(ISymbol member, Unit declared, IOperation value, Quantity? given)
    {
        if (given is not null && !given.Agrees(new(declared)))
        {
            Report(
                value,
                given.Unit,
                declared,
                $"'{member.Name}' is declared {In(declared)}, but {Findings.Quote(value.Syntax)} is {In(given.Unit)}");
        }
    }

    private static string In(Unit unit) => unit.Symbols.Factors.Count == 0 ? "a pure number" : $"in {unit}";

    private void Report(IOperation value, Unit given, Unit wanted, string message)
    {
        var factors = given.FactorsTo(wanted);
        var isSure = factors.Count > 0 && factors.TrueForAll(factor => Unit.IsOne(factor / factors[0]));
        var hasOffset = factors.Count > 0 && given.IsTemperature;
        var cure = factors.Count == 0 ? ""
            : $". The factor from {given} to {wanted} is {string.Join(" or ", factors.Select(Intervals.Figures.Near).Distinct())}"
                + (hasOffset ? " for a difference; a temperature has an offset too" : "");
        Mismatches.Add(new(value, message + cure, isSure && !hasOffset ? factors[0] : null));
    }

    private void Update(ICompoundAssignmentOperation compound)
    {
        var place = PlaceOf(compound.Target);
        if (compound.OperatorKind is not (BinaryOperatorKind.Add or BinaryOperatorKind.Subtract))
        {
            Of(compound.Value);
            Forget(compound.Target);
        }
        else if (Bare(compound.Target) is ILocalReferenceOperation or IParameterReferenceOperation && IsNumber(compound.Type))
        {
            variables[place!] = Alike([compound.Target, compound.Value], "added");
            blank.Remove(place!);
        }
        else if (place is ILocalSymbol && !blank.Contains(place))
        {
            variables[place] = Common([Variable(place), Of(compound.Value)]);
        }
        else
        {
            Assign(compound.Target, compound.Value, Of(compound.Value), compound);
        }
    }

    /// <summary>The local, parameter or member that an expression is, or is an element of.</summary>
    private static ISymbol? PlaceOf(IOperation? target) => target switch
    {
        IConversionOperation conversion => PlaceOf(conversion.Operand),
        IArrayElementReferenceOperation element => PlaceOf(element.ArrayReference),
        IPropertyReferenceOperation { Property.IsIndexer: true } element => PlaceOf(element.Instance),
        IImplicitIndexerReferenceOperation element => PlaceOf(element.Instance),
        ILocalReferenceOperation local => local.Local,
        IParameterReferenceOperation parameter => parameter.Parameter.OriginalDefinition,
        _ => (target as IMemberReferenceOperation)?.Member,
    };

    private void Forget(IOperation target)
    {
        foreach (var place in target.DescendantsAndSelf().Select(PlaceOf).Where(place => place is ILocalSymbol or IParameterSymbol))
        {
            variables[place!] = null;
            blank.Remove(place!);
        }
    }

    private void Assign(IOperation target, IOperation code, Quantity? value, IOperation statement)
    {
        var place = PlaceOf(target);
        if (place is not (ILocalSymbol or IParameterSymbol))
        {
            // A member that is assigned more than once may be converted in place, so only its last value counts.
            if (place is not null && DeclaredUnits.Of(place) is { } declared && !IsAssignedLater(place, statement))
            {
                Require(place, declared, code, value);
            }

            return;
        }

        // Elements at fixed places, as in a state vector, each have a unit of their own.
        var isWhole = target is ILocalReferenceOperation or IParameterReferenceOperation;
        var hasFixedIndex = !isWhole && statement is IAssignmentOperation && target.Descendants().Any(index => index is ILiteralOperation);
        var replaces = (blank.Contains(place) && !hasFixedIndex)
            || (isWhole && statement.Parent?.Parent is IBlockOperation { Parent: null or IMethodBodyOperation });
        if (replaces || value is not null || !code.ConstantValue.HasValue)
        {
            variables[place] = replaces ? value : hasFixedIndex ? null : Common([Variable(place), value]);
            blank.Remove(place);
        }
    }

    private static bool IsAssignedLater(ISymbol member, IOperation statement)
    {
        var body = statement;
        while (body.Parent is { } outer)
        {
            body = outer;
        }

        return body.Descendants().OfType<IAssignmentOperation>().Any(later => later.Syntax.SpanStart > statement.Syntax.SpanStart
            && PlaceOf(later.Target).Is(member)
            && (later is ICompoundAssignmentOperation { OperatorKind: BinaryOperatorKind.Multiply or BinaryOperatorKind.Divide }
                || later.Value.DescendantsAndSelf().Any(part => PlaceOf(part).Is(member))));
    }
}

using DslOpt.Generators.Declarations;
using DslOpt.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Units;

/// <summary>Operators and the functions of <see cref="Math"/>.</summary>
internal sealed partial class UnitFlow
{
    /// <summary>Halves, thirds and quarters come from geometry. Any other exponent was fitted to data.</summary>
    private const int ExponentGrid = 12;

    /// <summary>Each unit with two meanings can double them, and past this many they say nothing.</summary>
    private const int MostMeanings = 32;

    private static bool IsSum(IOperation operation) =>
        operation is IBinaryOperation { OperatorKind: BinaryOperatorKind.Add or BinaryOperatorKind.Subtract } && IsNumber(operation.Type);

    private static bool IsProduct(IOperation operation) =>
        operation is IBinaryOperation { OperatorKind: BinaryOperatorKind.Multiply or BinaryOperatorKind.Divide }
            && IsNumber(operation.Type);

    /// <summary>The terms of a sum or the factors of a product, from left to right, each with -1 if it divides.</summary>
    private static List<(IOperation Code, int Exponent)> Flatten(IOperation whole, Func<IOperation, bool> isLink)
    {
        var parts = new List<(IOperation, int)>();
        var pending = new Stack<(IOperation Code, int Exponent)>([(whole, 1)]);
        while (pending.Count > 0)
        {
            var (code, exponent) = pending.Pop();
            if (Bare(code) is IBinaryOperation link && isLink(link))
            {
                pending.Push((link.RightOperand, link.OperatorKind == BinaryOperatorKind.Divide ? -exponent : exponent));
                pending.Push((link.LeftOperand, exponent));
            }
            else
            {
                parts.Add((code, exponent));
            }
        }

        return parts;
    }

    private Quantity? Arithmetic(IBinaryOperation binary)
    {
        if (IsSum(binary))
        {
            return Alike(Flatten(binary, IsSum).ConvertAll(term => term.Code), "added or subtracted");
        }

        if (IsProduct(binary))
        {
            var factors = Flatten(binary, IsProduct).ConvertAll(factor => new Factor(factor.Code, factor.Exponent, Of(factor.Code)));
            return PureNumbers.Product(factors) is { Unit.Meanings.Count: <= MostMeanings } product ? product : null;
        }

        if (binary.Type?.SpecialType == SpecialType.System_Boolean)
        {
            Alike([binary.LeftOperand, binary.RightOperand], "compared");
            return null;
        }

        var left = Of(binary.LeftOperand);
        Of(binary.RightOperand);
        return binary.OperatorKind == BinaryOperatorKind.Remainder ? left : null;
    }

    /// <summary>The unit of values that must share one. Those whose unit is not known are taken to have it.</summary>
    private Quantity? Alike(List<IOperation> values, string verb)
    {
        var known = values.Select(code => (Code: code, Quantity: Of(code))).ToList().FindAll(value => value.Quantity is not null);
        if (known.Count == 0)
        {
            return null;
        }

        var (firstCode, first) = (known[0].Code, known[0].Quantity!);
        var others = known.FindAll(value => !value.Quantity!.Agrees(first));
        foreach (var (code, other) in others)
        {
            var message = $"{Findings.Quote(firstCode.Syntax)} is {In(first.Unit)} and {Findings.Quote(code.Syntax)} is {In(other!.Unit)}, "
                + $"so they cannot be {verb}";
            Report(code, other.Unit, first.Unit, message);
        }

        // One mistake gives one warning, so nothing is made of its result.
        var surest = known.Select(value => value.Quantity!).OrderBy(value => (value.MayBeConverted, value.IsGuess)).First();
        var hasCoefficients = values.Exists(code => IsProduct(Bare(code)) && !known.Exists(value => value.Code == code));

        // A pure number beside a value of unknown unit is a term of an empirical formula as likely as not.
        var hasUnknown = values.Exists(code => PureNumbers.Constant(code) is null && !known.Exists(value => value.Code == code));
        var isEmpirical = hasUnknown && surest.Unit.Agrees(Unit.One);
        return others.Count > 0 || isEmpirical ? null : surest with { IsGuess = surest.IsGuess || hasCoefficients };
    }

    private Quantity? MathFunction(IInvocationOperation call)
    {
        var arguments = call.Arguments.Select(argument => argument.Value).ToList();
        var name = call.TargetMethod.Name;
        switch (name, arguments.Count)
        {
            case ("Abs" or "Floor" or "Ceiling" or "Truncate" or "Round" or "CopySign", > 0):
                return Of(arguments[0]);
            case ("Min" or "Max" or "Clamp" or "Hypot" or "MinMagnitude" or "MaxMagnitude", _):
                return Alike(arguments, name == "Hypot" ? "added" : "compared");
            case ("Lerp", 3):
                Of(arguments[2]);
                return Alike(arguments.GetRange(0, 2), "added");
            case ("Sqrt" or "Cbrt", 1):
                return Power(Of(arguments[0]), name == "Sqrt" ? 1 / 2.0 : 1 / 3.0);
            case ("Pow", 2):
                Of(arguments[1]);
                return Power(Of(arguments[0]), PureNumbers.Constant(arguments[1]));
            case ("Atan2", 2):
                Alike(arguments, "the sides of one angle");
                return new(Unit.One);
            case ("DegreesToRadians" or "RadiansToDegrees", 1):
                Of(arguments[0]);
                return Quantity.Of(UnitTable.Find(name == "DegreesToRadians" ? "rad" : "deg"));
            case ("Log" or "Log2" or "Log10", > 0):
                return OfPureNumber(call, arguments[0], isExcused: IsEmpirical(call));
            case ("Sin" or "Cos" or "Tan", 1):
                return OfPureNumber(call, arguments[0], isExcused: DegreesAnalyzer.MemberInDegrees(arguments[0]) is not null);
            case ("Exp" or "Exp2" or "Exp10" or "Sinh" or "Cosh" or "Tanh" or "Asin" or "Acos" or "Atan", 1):
                return OfPureNumber(call, arguments[0], isExcused: false);
            default:
                arguments.ForEach(argument => Of(argument));
                return null;
        }
    }

    private static Quantity? Power(Quantity? basis, double? exponent)
    {
        if (basis is null || basis.Unit.Agrees(Unit.One))
        {
            return basis;
        }

        var isGeometric = exponent * ExponentGrid is { } twelfths && Math.Abs(twelfths - Math.Round(twelfths)) < 1e-9;
        return isGeometric ? new Quantity(Unit.One).Times(basis, exponent!.Value) : null;
    }

    private Quantity? OfPureNumber(IInvocationOperation call, IOperation argument, bool isExcused)
    {
        var given = Of(argument);
        if (given is not null && !given.Agrees(new(Unit.One)) && !isExcused)
        {
            var wanted = call.TargetMethod.Name is "Sin" or "Cos" or "Tan" ? UnitTable.Find("rad")! : Unit.One;
            var takes = wanted == Unit.One ? "a pure number" : "radians";
            Report(
                argument,
                given.Unit,
                wanted,
                $"{Findings.Quote(argument.Syntax)} is {In(given.Unit)}, but {call.TargetMethod.Name} takes {takes}");
        }

        return given?.Agrees(new(Unit.One)) == false ? null : new(Unit.One);
    }

    /// <summary>
    /// A fit such as 0.3 + 0.12 ln(D), or a difference of logarithms, hides the reference value. So a logarithm is held to account only
    /// in a member with a role or a unit, in an expression that has no literal, no other logarithm and nothing of unknown unit.
    /// </summary>
    private bool IsEmpirical(IInvocationOperation logarithm)
    {
        IOperation whole = logarithm;
        while (whole.Parent is IBinaryOperation { Type.SpecialType: not SpecialType.System_Boolean } or IUnaryOperation
            or IConversionOperation
            or IArgumentOperation or IInvocationOperation)
        {
            whole = whole.Parent;
        }

        var member = (function as IMethodSymbol)?.AssociatedSymbol ?? function;
        var isResult = whole.Parent is IReturnOperation && (Attributes.RolesOf(member).Any() || DeclaredUnits.Of(member) is not null);
        var inside = new HashSet<IOperation>(logarithm.DescendantsAndSelf());
        return !isResult || whole.DescendantsAndSelf().Where(part => !inside.Contains(part)).Any(part => part switch
        {
            ILiteralOperation or ILocalReferenceOperation or IParameterReferenceOperation => true,
            IInvocationOperation { TargetMethod.Name: "Log" or "Log2" or "Log10" or "Exp" or "Pow" } => true,
            IMemberReferenceOperation reference => DeclaredUnits.Of(reference.Member) is null,
            _ => false,
        });
    }
}

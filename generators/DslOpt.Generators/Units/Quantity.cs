using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Units;

/// <summary>What is known of the unit of a value, or of the items of a collection. Where nothing is, there is no quantity.</summary>
internal sealed record Quantity(Unit Unit)
{
    /// <summary>It rests on a guess that a literal is a pure number. A price is the likeliest way for that to be wrong.</summary>
    public bool IsGuess { get; init; }

    /// <summary>It was divided by a number, such as 12, that may have converted it.</summary>
    public bool MayBeConverted { get; init; }

    public static Quantity? Of(Unit? unit) => unit is null ? null : new(unit);

    public Quantity Times(Quantity other, double exponent) => new(Unit.Times(other.Unit, exponent))
    {
        IsGuess = IsGuess || other.IsGuess,
        MayBeConverted = MayBeConverted || other.MayBeConverted,
    };

    public bool Agrees(Quantity other) => Unit.Agrees(other.Unit)
        || ((MayBeConverted || other.MayBeConverted) && Unit.FactorsTo(other.Unit).Count > 0)
        || ((IsGuess || other.IsGuess) && Unit.HasMoney != other.Unit.HasMoney);
}

/// <summary>Units that do not agree.</summary>
/// <param name="At">The expression to correct.</param>
/// <param name="Message">With both units.</param>
/// <param name="Factor">What multiplying it by would put right, if anything.</param>
internal sealed record Mismatch(IOperation At, string Message, double? Factor);

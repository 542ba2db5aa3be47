using DslOpt.CompilerServices;

namespace DslOpt.Modelling;

internal sealed record VariableSpec(Label Label, bool IsArray, int Length)
{
    /// <summary>Its slots hold each of 0 to its length − 1 once: the ranks of their coordinates.</summary>
    public bool IsPermutation { get; init; }

    /// <summary>No report lists it. Unless it is measured, it has a tolerance or scatter and is fixed at its own value.</summary>
    public bool IsParameter { get; set; }

    /// <summary>Its value comes from an experiment, and may be any number.</summary>
    public bool IsMeasured { get; set; }

    /// <summary>It is measured, and its type can say that it has no value yet.</summary>
    public bool HoldsNaN { get; set; }
}

internal sealed record ObjectiveSpec(Label Label, Goal Goal, double Weight, bool IsFormula)
{
    /// <summary>The constant that stands in for a class that only asks for a feasible design.</summary>
    public bool IsStandIn { get; init; }

    /// <summary>The lowest number comes first. Null if none was given.</summary>
    public int? Priority { get; init; }

    /// <summary>Null unless it is the sum of the losses of residuals.</summary>
    public ResidualLoss? Loss { get; init; }

    /// <summary>That of each residual. The label has its square.</summary>
    public string? ResidualUnit { get; init; }

    public double Sign => Goal == Goal.Maximize ? -1 : 1;
}

internal sealed record ConstraintSpec(Label Label, bool IsFormula)
{
    /// <summary>A bool member. Its readings are margins already.</summary>
    public bool IsRule { get; init; }

    /// <summary>A bool whose own readings say only whether it holds.</summary>
    public bool LacksMargin { get; init; }

    public bool HasLimitsFromMembers { get; init; }

    /// <summary>It keeps an earlier goal while a later one is solved for. It applies to nominal values, and no report lists it.</summary>
    public bool KeepsGoal { get; init; }

    /// <summary>Its readings are its values less a limit that varies.</summary>
    public bool IsExcess { get; init; }

    public bool IsArray { get; init; }

    /// <summary>The number of readings. For an array off the formula path only an evaluation tells, and this is 0.</summary>
    public int Parts { get; init; }

    /// <summary>Each applies to every reading. An equality is a narrow band between two limits, so solvers see inequalities only.</summary>
    public required Limit[] Limits { get; init; }

    public bool IsEquality => Limits.Length == 2 && Limits[0].Value == Limits[1].Value;

    /// <summary>An equality whose tolerance is not for solvers to use.</summary>
    public bool IsExact => Limits[0].IsExact;
}

/// <summary>A lower (sign 1) or upper (sign −1) limit on a reading.</summary>
internal readonly struct Limit(double sign, double value, double tolerance, bool isExact = false)
{
    /// <summary>What an equality without a stated tolerance accepts. Of a value below 1 it accepts this share.</summary>
    public const double AcceptedError = 1e-6;

    /// <summary>The share of a large value that a long computation may lose to rounding.</summary>
    public const double RoundingError = 1e-13;

    public readonly double Sign = sign;
    public readonly double Value = value;
    public readonly double Tolerance = tolerance;

    /// <summary>Its tolerance only accepts a result. Solvers aim at <see cref="Value"/> itself.</summary>
    public readonly bool IsExact = isExact;

    /// <summary>The last value that a solver may aim for. The default tolerance of an equality is not part of that.</summary>
    public double Edge => IsExact ? Value : Value - (Sign * Tolerance);

    /// <summary>Those of a range, whose ends may be infinite or the same.</summary>
    public static Limit[] Between(double lower, double upper) => lower == upper
        ? [Exactly(1, lower), Exactly(-1, upper)]
        : Array.FindAll([new Limit(1, lower, 0), new Limit(-1, upper, 0)], limit => double.IsFinite(limit.Value));

    /// <summary>One side of an equality for which the user stated no tolerance.</summary>
    public static Limit Exactly(double sign, double value)
    {
        var size = value == 0 ? 1 : Math.Abs(value);
        return new(sign, value, Math.Max(AcceptedError * Math.Min(1, size), RoundingError * size), isExact: true);
    }

    /// <summary>At least 0 where the limit holds. NaN fails without bound.</summary>
    public double Margin(double reading) => double.IsNaN(reading) ? double.NegativeInfinity : (Sign * (reading - Value)) + Tolerance;
}

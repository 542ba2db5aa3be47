using System.Text.Json.Serialization;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Explaining;
using DslOpt.Modelling;

namespace DslOpt;

/// <summary>One line of a report: a member, or one element of an array member.</summary>
public abstract class MemberReport
{
    private readonly Label label;
    private readonly int element;

    private protected MemberReport(Label label, int element, double value) => (this.label, this.element, Value) = (label, element, value);

    /// <summary>The member's name; for an array's element, as in <c>Voltage[3]</c>.</summary>
    public string Name => label.NameOf(element, RowName);

    /// <summary>The attribute's <c>Unit</c>.</summary>
    public string? Unit => label.Unit;

    /// <summary>The member's XML summary.</summary>
    public string? Description => label.Description;

    /// <summary>What the member holds or returns. A bool is 1 or 0, an enum its number, and a catalogue's row its index.</summary>
    public double Value { get; }

    private protected virtual string? RowName => null;

    /// <summary>Its name without indices, as in <c>Bars[].Area</c>, which it shares with the other elements and parts.</summary>
    internal string Family => element < 0 && label.Element < 0 ? label.Family : label.ArrayFamily;
}

/// <summary>A variable's value within its bounds.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class VariableReport : MemberReport
{
    private readonly Lazy<double[]?> printed;

    internal VariableReport(Axis axis, int slot, double value, Lazy<double[]?> printed)
        : base(axis.Variable.Label, axis.Element, axis.AsStored(value)) => (Axis, Slot, this.printed) = (axis, slot, printed);

    /// <summary>The least value allowed.</summary>
    public double Min => Axis.Min;

    /// <summary>The greatest value allowed.</summary>
    public double Max => Axis.Max;

    /// <summary>Whether it is one of the values allowed. Only <c>Check</c> can find one that is not.</summary>
    public bool IsAllowed => Axis.Allows(Value);

    /// <summary>Whether it rests on a bound. Never true of a choice or a fixed variable.</summary>
    public bool IsAtBound => Side != 0;

    /// <summary>
    /// The objective's change per unit that its bound is moved outwards. 0 away from the bounds; null where it cannot be trusted.
    /// </summary>
    public double? ShadowPrice { get; internal init; }

    /// <summary>
    /// In the result of a fit, its standard error. Null otherwise, and where <see cref="Result.Fit"/> names it as one that has none.
    /// </summary>
    public double? StandardError => Estimate?.StandardError;

    internal FitParameter? Estimate { get; init; }

    internal Axis Axis { get; }

    internal int Slot { get; }

    /// <summary>−1 on the lower bound, 1 on the upper, else 0. A barrier search ends just inside, where the bound's price tells.</summary>
    internal int Side => Axis.SideOf(Value) switch
    {
        0 when ShadowPrice is not (null or 0) => Value - Min < Max - Value ? -1 : 1,
        var side => side,
    };

    /// <summary>The name of a choice's value, or a number. Typed back in, those of a feasible design are feasible.</summary>
    internal string Text => printed.Value is { } design ? Printing.Exactly(Axis, design[Slot]) : NumberText.Value(Axis, Value);

    /// <inheritdoc/>
    public override string ToString() => $"{Name} = {Text} {Unit}".TrimEnd();
}

/// <summary>An objective's value, in its own sign.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class ObjectiveReport : MemberReport
{
    internal ObjectiveReport(ObjectiveSpec objective, double value)
        : base(objective.Label, -1, value) => (Goal, Priority) = (objective.Goal, objective.Priority);

    /// <summary>Whether less or more is better.</summary>
    public Goal Goal { get; }

    internal int? Priority { get; }

    /// <inheritdoc/>
    public override string ToString() => $"{Name} = {NumberText.Number(Value)} {Unit}".TrimEnd();
}

/// <summary>How a design stands to a constraint.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class ConstraintReport : MemberReport
{
    internal ConstraintReport(ConstraintSpec constraint, int element, double value, double margin)
        : base(constraint.Label, element, !constraint.IsRule ? value : margin >= 0 ? 1 : 0)
    {
        Spec = constraint;
        Margin = constraint.IsRule && double.IsPositiveInfinity(margin) ? 1 : margin;
    }

    /// <summary>
    /// The distance to the nearest limit, in the constraint's own units: at least 0 holds. A bool without a comparison gives 1 or −1.
    /// With tolerances or scatter, this and the value are those at the worst point.
    /// </summary>
    public double Margin { get; }

    /// <summary>
    /// The side of its limit that is nearest. For a bool it is what the comparison shown is held to, or null if there is none.
    /// </summary>
    public double? Limit => new CheckLine(this).NearestLimit;

    /// <summary>Whether it holds, exactly as the member computes it.</summary>
    public bool IsSatisfied => Margin >= 0;

    /// <summary>Whether it holds with next to no margin, and so shapes the design.</summary>
    public bool IsActive { get; internal init; }

    /// <summary>In a result without a feasible design: it fails, stands in the way of those that do, or is named by the proof.</summary>
    public bool IsInConflict { get; internal set; }

    /// <summary>
    /// The objective's change per unit that the limit is relaxed. 0 if it is not active; null where it cannot be trusted.
    /// </summary>
    public double? ShadowPrice { get; internal set; }

    /// <summary>The sampled share of the scatter in which it fails. Null without <see cref="ScatterAttribute"/>.</summary>
    public double? FailureRate { get; internal init; }

    internal ConstraintSpec Spec { get; }

    /// <summary>Where the sides of its comparison can be found.</summary>
    internal (Sides Sides, int Constraint, int Element) Source { get; init; }

    /// <summary>Of a bool with several active comparisons, the one that is shown and priced.</summary>
    internal int? Part { get; init; }

    /// <summary>Where its name can be found, if not with its sides.</summary>
    internal Sides? Names { get; init; }

    private protected override string? RowName => (Names ?? Source.Sides)?.RowName(Source.Constraint, Source.Element);

    /// <inheritdoc/>
    public override string ToString() => $"{Name}: margin {NumberText.Number(Margin)} {Unit}".TrimEnd();

    internal ConstraintReport InConflict()
    {
        var copy = (ConstraintReport)MemberwiseClone();
        copy.IsInConflict = true;
        return copy;
    }

    internal ConstraintReport WithoutPrice()
    {
        var copy = (ConstraintReport)MemberwiseClone();
        copy.ShadowPrice = null;
        return copy;
    }
}

using System.Text.Json.Serialization;
using DslOpt.Modelling;
using MathNet.Numerics.Distributions;
using static DslOpt.Modelling.NumberText;

namespace DslOpt;

/// <summary>A real variable of a fit, and how sure its value is.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed class FitParameter : MemberReport
{
    private const double UsualConfidence = 0.95;

    /// <summary>The digits shown of a standard error, and of an interval's half width.</summary>
    private const int ErrorDigits = 3;

    private readonly Axis axis;
    private readonly int degreesOfFreedom;

    internal FitParameter(Axis axis, double value, FitState state, double? standardError, int degreesOfFreedom)
        : base(axis.Variable.Label, axis.Element, value) =>
        (this.axis, State, StandardError, this.degreesOfFreedom) = (axis, state, standardError, degreesOfFreedom);

    /// <summary>Whether it has a standard error, or why not.</summary>
    public FitState State { get; }

    /// <summary>Null unless it is <see cref="FitState.Estimated"/>.</summary>
    public double? StandardError { get; }

    /// <summary>The lower end of its 95 % <see cref="Interval"/>.</summary>
    public double? Lower => Interval()?.Lower;

    /// <summary>The upper end.</summary>
    public double? Upper => Interval()?.Upper;

    internal string ErrorText => State switch
    {
        FitState.Estimated => Number(StandardError!.Value, $"G{ErrorDigits}"),
        FitState.Undetermined => "not determined",
        FitState.AtBound => "on a bound",
        FitState.HeldByLimit => "held by a limit",
        _ => "",
    };

    internal string IntervalText
    {
        get
        {
            if (Interval() is not var (lower, upper))
            {
                return "";
            }

            const int MostDigits = 10;
            var shared = Math.Log10(Math.Max(Math.Abs(lower), Math.Abs(upper)) / (upper - lower));
            var format = $"G{(int)Math.Min(MostDigits, ErrorDigits + (shared > 0 ? shared : 0))}";
            return $"{Plain(lower, format)} to {Plain(upper, format)}";
        }
    }

    /// <summary>The value, less and plus Student's t times the standard error, cut to the bounds. Null without a standard error.</summary>
    /// <param name="confidence">Above 0 and below 1.</param>
    public (double Lower, double Upper)? Interval(double confidence = UsualConfidence)
    {
        if (!(confidence > 0 && confidence < 1))
        {
            throw Settings.Refusal(nameof(confidence), confidence, "above 0 and below 1, as in 0.95");
        }

        if (StandardError is not { } error)
        {
            return null;
        }

        var half = error * StudentT.InvCDF(0, 1, degreesOfFreedom, (1 + confidence) / 2);
        return (Math.Max(axis.Min, Value - half), Math.Min(axis.Max, Value + half));
    }

    /// <inheritdoc/>
    public override string ToString() =>
        $"{Name} = {Number(Value)}{(StandardError is null ? "" : $" ± {ErrorText}")} {Unit}".TrimEnd();

    /// <summary>With few digits, the format alone would write 1200 with an exponent.</summary>
    private static string Plain(double value, string format) =>
        Number(double.Parse(Number(value, format), System.Globalization.CultureInfo.InvariantCulture), "G10");
}

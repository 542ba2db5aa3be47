using System.Globalization;
using DslOpt.CompilerServices;

namespace DslOpt.Modelling;

/// <summary>Numbers and designs as text, the same in every culture.</summary>
internal static class NumberText
{
    private const int ValuesInAMessage = 20;

    // Adding 0 turns a negative zero into a plain one.
    public static string Number(double value, string format = "G7") =>
        (value + 0).ToString(format, CultureInfo.InvariantCulture).Replace('E', 'e');

    public static string Percent(double share, string format = "G3") => $"{Number(100 * share, format)} %";

    /// <summary>An amount, with its share of a whole where that is one to speak of.</summary>
    public static string Change(double amount, double whole) =>
        Number(amount, "G4") + (whole != 0 && amount != 0 ? $" ({Percent(Math.Abs(amount / whole))})" : "");

    /// <summary>A number to so many significant digits, as it is read back from its text.</summary>
    public static double Rounded(double value, int digits) => double.Parse(Number(value, $"G{digits}"), CultureInfo.InvariantCulture);

    public static string Margin(double margin)
    {
        var size = Math.Abs(margin);
        if (size == -Verdict.JustFails)
        {
            return "0";
        }

        var readsBestWhole = size is >= 1e4 and < 1e7;
        return Number(margin, readsBestWhole ? "F0" : "G4");
    }

    public static string Value(Axis axis, double value) => axis.NameOf(value) ?? Number(value, axis.IsInteger ? "F0" : "G7");

    /// <summary>A design with all its digits, so that it can be typed in again.</summary>
    public static string Design(Model model, double[] design)
    {
        var values = model.Axes.Take(ValuesInAMessage)
            .Select((axis, slot) => $"{axis.Name} = {axis.NameOf(design[slot]) ?? Settings.Show(design[slot])}");
        var rest = design.Length > ValuesInAMessage ? $" and {design.Length - ValuesInAMessage} more" : "";
        return string.Join(", ", values) + rest;
    }
}

using System.Globalization;
using DslOpt.Recording;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Lowering;

/// <summary>Spells the terms of <see cref="TermKind"/>.</summary>
internal static class Terms
{
    public const string True = "(Number Boolean 1)";
    public const string False = "(Number Boolean 0)";
    public const string Null = "(Null)";
    public const string Unset = "(Unset)";
    public const string Nothing = "(Block)";
    public const string Throw = "(Throw)";

    public static string This { get; } = Local(FrameSlots.This);

    public static string Term(TermKind kind, params IEnumerable<string> items) => $"({string.Join(" ", items.Prepend(kind.ToString()))})";

    public static string Word(int number) => number.ToString(CultureInfo.InvariantCulture);

    /// <summary>Any text as one word, which can end neither the term nor the C# string around it.</summary>
    public static string Word(string text) => "'" + string.Concat(text.Select(character =>
        character < 128 && char.IsLetterOrDigit(character)
            ? character.ToString()
            : "%" + ((int)character).ToString("X4", CultureInfo.InvariantCulture)));

    public static string Local(int slot) => Term(TermKind.Local, Word(slot));

    public static string Int(int number) => Term(TermKind.Number, nameof(TypeCode.Int32), Word(number));

    public static string Not(string truth) => Term(TermKind.Not, truth);

    public static string IsNull(string value) => Term(TermKind.IsNull, value);

    /// <summary>The value, or <paramref name="whenNull"/>. The value is read twice.</summary>
    public static string OrElse(string value, string whenNull) => Either(IsNull(value), whenNull, Term(TermKind.Present, value));

    public static string Either(string truth, string whenTrue, string whenFalse) => Term(TermKind.Either, truth, whenTrue, whenFalse);

    public static string And(string first, string second) => first == True ? second : Either(first, second, False);

    public static string Or(string first, string second) => first == False ? second : Either(first, True, second);

    public static string Apply(string operation, string left, string right) => Term(TermKind.Chain, operation, left, right);

    public static string Item(int item, string tuple) => Term(TermKind.Field, Word(item), "item", tuple);

    public static string Let(List<string> before, string value) => before.Count == 0 ? value : Term(TermKind.Let, [.. before, value]);

    public static string Constant(object? value) => value switch
    {
        null => Null,
        string text => Term(TermKind.Text, Word(text)),
        bool truth => truth ? True : False,
        char letter => Term(TermKind.Number, nameof(TypeCode.Char), Word(letter)),
        double or float =>
            Term(TermKind.Number, Convert.GetTypeCode(value).ToString(), Digits(Convert.ToDouble(value, CultureInfo.InvariantCulture))),
        _ => Term(TermKind.Number, Convert.GetTypeCode(value).ToString(), Convert.ToString(value, CultureInfo.InvariantCulture)),
    };

    /// <summary>A number's type, or for an enum the type that it is based on. Anything else is <see cref="TypeCode.Object"/>.</summary>
    public static TypeCode CodeOf(ITypeSymbol? type) => ((type as INamedTypeSymbol)?.EnumUnderlyingType ?? type)?.SpecialType switch
    {
        SpecialType.System_Boolean => TypeCode.Boolean,
        SpecialType.System_Char => TypeCode.Char,
        SpecialType.System_SByte => TypeCode.SByte,
        SpecialType.System_Byte => TypeCode.Byte,
        SpecialType.System_Int16 => TypeCode.Int16,
        SpecialType.System_UInt16 => TypeCode.UInt16,
        SpecialType.System_Int32 => TypeCode.Int32,
        SpecialType.System_UInt32 => TypeCode.UInt32,
        SpecialType.System_Int64 => TypeCode.Int64,
        SpecialType.System_UInt64 => TypeCode.UInt64,
        SpecialType.System_Single => TypeCode.Single,
        SpecialType.System_Double => TypeCode.Double,
        SpecialType.System_Decimal => TypeCode.Decimal,
        _ => TypeCode.Object,
    };

    public static ITypeSymbol? WithoutNullable(ITypeSymbol? type) =>
        type is INamedTypeSymbol { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } nullable
            ? nullable.TypeArguments[0]
            : type;

    /// <summary>The value as a number of the type, if that is a number type.</summary>
    public static string AsNumber(string value, ITypeSymbol? type, bool isChecked = false) =>
        CodeOf(WithoutNullable(type)) is var code && code is TypeCode.Object or TypeCode.Boolean
            ? value
            : Term(TermKind.Convert, isChecked ? $"{code} !" : code.ToString(), value);

    /// <summary>.NET Framework prints no sign for a negative zero.</summary>
    private static string Digits(double value) => value == 0 && 1 / value < 0 ? "-0" : Numbers.Show(value);
}

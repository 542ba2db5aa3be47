using System.Collections;
using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using DslOpt.CompilerServices;
using DslOpt.Copying;
using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Studies;

/// <summary>
/// The table of what a problem was given: its public stored members, the constructor's arguments that it keeps, and whatever has a unit.
/// Only fields are read, so none of the user's getters runs.
/// </summary>
internal static class Parameters
{
    private const int MostRows = 80, MostItems = 8, MostDepth = 2, LongestText = 120, DigitsOfDigest = 12;
    private const BindingFlags Own =
        BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly string[] SecretWords = ["password", "passwd", "pwd", "secret", "token", "key=", "credential", "connection"];

    public static Table? Of(Problem problem, Origin origin)
    {
        var table = new Table("Parameters", ["Parameter", "Value", "Unit", "Varies by", "From"]);
        var all = In(problem.Template, prefix: "", depth: 0).Take(MostRows + 1).ToList();
        foreach (var (name, value, unit) in all.Take(MostRows))
        {
            var file = origin.Tables.FirstOrDefault(given => given.Key.Equals(name, StringComparison.OrdinalIgnoreCase)).Value
                ?? DataFile.Behind(value);
            var source = file is null ? "" : new Cell(Path.GetFileName(file.Name)) { Detail = $"SHA-256 {file.Sha256[..DigitsOfDigest]}…" };
            var text = value is string or Guid or Uri && MayBeSecret($"{name}={value}") ? "not shown" : TextOf(value);
            table.Add(name, text, value is IFormattable and not IConvertible ? "" : unit, VariationOf(problem.Model, name), source);
        }

        table.Notes.AddRange(all.Count > MostRows ? [$"Only the first {MostRows} are shown."] : []);
        return all.Count > 0 ? table : null;
    }

    /// <summary>A report is passed on, so a text whose name or content suggests a key or a password is left out.</summary>
    public static bool MayBeSecret(string nameAndText) =>
        Array.Exists(SecretWords, word => nameAndText.Contains(word, StringComparison.OrdinalIgnoreCase))
        || (nameAndText.Contains("://", StringComparison.Ordinal) && nameAndText.Contains('@', StringComparison.Ordinal));

    public static string VariationOf(Model model, string member) => string.Join(
        " and ",
        model.Variations.Where(variation => model.Axes[variation.Slot].Variable.Label.Name == member).Select(variation =>
            (variation.IsScatter ? "σ " : "± ") + (variation.IsRelative ? Percent(variation.Size) : Number(variation.Size))
            + (variation.Distribution is Distribution.LogNormal or Distribution.Uniform ? $", {variation.Distribution}" : "")).Distinct());

    private static IEnumerable<(string Name, object Value, string? Unit)> In(object holder, string prefix, int depth)
    {
        var types = new Stack<Type>();
        for (var type = holder.GetType(); type is not null && !TypeLayout.IsOfFramework(type); type = type.BaseType)
        {
            types.Push(type);
        }

        foreach (var field in types.SelectMany(type => type.GetFields(Own)))
        {
            var name = TypeLayout.PlainName(field);
            if (!IsShown(field, name, holder.GetType(), out var unit) || field.GetValue(holder) is not { } value || value is Delegate)
            {
                continue;
            }

            var isLeaf = value is IFormattable or IConvertible or IEnumerable or ITuple or Uri or FileSystemInfo;
            foreach (var row in isLeaf ? [(prefix + name, value, unit)] : depth < MostDepth ? In(value, $"{prefix}{name}.", depth + 1) : [])
            {
                yield return row;
            }
        }
    }

    private static bool IsShown(FieldInfo field, string name, Type actual, out string? unit)
    {
        var property = field.DeclaringType!.GetProperties(Own).FirstOrDefault(each => each.Name == name);
        var argument = field.DeclaringType.GetConstructors(Own).SelectMany(constructor => constructor.GetParameters())
            .FirstOrDefault(each => string.Equals(each.Name, name.TrimStart('_'), StringComparison.OrdinalIgnoreCase));
        var last = actual.GetProperties().FirstOrDefault(each => each.Name == name) ?? property;
        Attribute[] marks =
            [.. field.GetCustomAttributes(), .. last?.GetCustomAttributes() ?? [], .. argument?.GetCustomAttributes() ?? []];
        var declared = marks.OfType<UnitAttribute>().FirstOrDefault();
        unit = declared?.Symbol is "1" ? null : declared?.Symbol;
        var hasRole = Array.Exists(marks, mark => mark is VariableAttribute or PartAttribute or MeasuredAttribute or ObjectiveAttribute
            or ConstraintAttribute or ResidualsAttribute);

        // What only the class itself can set is a simulation's output.
        var isOutput = property?.SetMethod is { IsPublic: false } && argument is null;
        var isPublic = (property?.GetMethod?.IsPublic ?? field.IsPublic) && (!field.IsStatic || field.IsLiteral);
        return !hasRole && !isOutput && (isPublic || declared is not null || (argument is not null && !field.IsStatic));
    }

    private static string TextOf(object? value) => value switch
    {
        null => "none",
        string text => text.Length <= LongestText ? text : text[..LongestText] + "…",
        bool flag => flag ? "true" : "false",
        double or float or decimal => Number(Convert.ToDouble(value, CultureInfo.InvariantCulture), value is float ? "G7" : "G10"),

        // A quantity's own format keeps two decimals.
        IFormattable quantity when value.GetType().Namespace == "UnitsNet" => quantity.ToString("G10", CultureInfo.InvariantCulture),
        IFormattable scalar => scalar.ToString(null, CultureInfo.InvariantCulture),
        ITuple tuple => $"({string.Join(", ", Enumerable.Range(0, tuple.Length).Select(k => TextOf(tuple[k])))})",
        ICollection items => TextOfItems(items),
        IEnumerable => "a sequence",
        _ => value.ToString() ?? "",
    };

    private static string TextOfItems(ICollection collection)
    {
        var items = ((collection as IDictionary)?.Values ?? collection).Cast<object?>().ToList();
        var count = collection is Array { Rank: > 1 } grid
            ? string.Join(" × ", Enumerable.Range(0, grid.Rank).Select(grid.GetLength))
            : Number(items.Count, "N0");
        if (items.Count == 0 || !items.TrueForAll(item => item is IFormattable or bool))
        {
            return $"{count} {(items.Count == 1 ? "row" : "rows")}";
        }

        if (items.Count <= MostItems)
        {
            var keys = (collection as IDictionary)?.Keys.Cast<object>().Select(key => TextOf(key) + ": ") ?? items.Select(_ => "");
            return string.Join(", ", keys.Zip(items, (key, item) => key + TextOf(item)));
        }

        var isOrdered = items[0] is IComparable && items.TrueForAll(item => item!.GetType() == items[0]!.GetType());
        return isOrdered ? $"{count} values from {TextOf(items.Min())} to {TextOf(items.Max())}" : $"{count} values";
    }
}

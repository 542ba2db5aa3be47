using System.Collections;
using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DslOpt.Cli.Input;
using DslOpt.Tables;

namespace DslOpt.Cli.Models;

/// <summary>
/// Gives a parameter its value, from the command line or from a table. A table is read once, however many instances are made.
/// </summary>
internal sealed class TableSettings(TableOptions options)
{
    private readonly Dictionary<(Type, string), ListReader> readers = [];

    /// <summary>The file that each parameter was last read from, by its name.</summary>
    public Dictionary<string, CompilerServices.DataFile> Files { get; } = [];

    private static MethodInfo AsImmutable =>
        typeof(ImmutableCollectionsMarshal).GetMethod(nameof(ImmutableCollectionsMarshal.AsImmutableArray))!;

    /// <summary>The type of the items of an array, a list or an interface of one.</summary>
    public static Type? ItemOf(Type type)
    {
        var item = type.IsSZArray ? type.GetElementType() : type.GenericTypeArguments is [{ IsByRefLike: false } only] ? only : null;
        var isList = item is not null
            && (type.IsSZArray || IsImmutable(type) || type.IsAssignableFrom(typeof(List<>).MakeGenericType(item)));
        return isList ? item : null;
    }

    public static bool CanSet(Type type) =>
        Values.IsPlain(type) || (ItemOf(type) is { } item && RowType.CanFill(item));

    public object ValueOf(Parameter parameter, Setting setting)
    {
        if (ItemOf(parameter.Type) is not { } item)
        {
            return Values.Of(parameter.Type, parameter.Name, setting.Text);
        }

        if (setting.File is null && !Values.IsPlain(item))
        {
            throw new UsageException(
                $"{parameter.Name} is a list of {item.Name}. Give it a table, as in --set {parameter.Name}=@table.csv.");
        }

        var items = setting.File is { } file
            ? Read(parameter, item, file, setting.Text)
            : (IList)Values.Of(item.MakeArrayType(), parameter.Name, setting.Text);
        var array = Array.CreateInstance(item, items.Count);
        items.CopyTo(array, 0);
        return parameter.Type.IsSZArray ? array
            : IsImmutable(parameter.Type) ? AsImmutable.MakeGenericMethod(item).Invoke(null, [array])!
            : Activator.CreateInstance(typeof(List<>).MakeGenericType(item), array)!;
    }

    private static bool IsImmutable(Type type) => type.IsGenericType && type.GetGenericTypeDefinition() == typeof(ImmutableArray<>);

    private IList Read(Parameter parameter, Type item, TableFile file, string text)
    {
        var key = (item, $"{parameter.Name}={text}");
        try
        {
            if (!readers.TryGetValue(key, out var reader))
            {
                var names = parameter.Member?.GetCustomAttribute<TupleElementNamesAttribute>()?.TransformNames;
                readers[key] = reader = new(new(parameter.Name, item, names), file, options with { Unit = parameter.DeclaredUnit });
            }

            Files[parameter.Name] = reader.Source;
            return reader.Read();
        }
        catch (IOException mistake)
        {
            throw new UsageException(mistake.Message);
        }
    }
}

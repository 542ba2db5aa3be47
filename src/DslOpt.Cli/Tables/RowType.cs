using System.Reflection;
using System.Runtime.CompilerServices;
using DslOpt.Cli.Input;

namespace DslOpt.Cli.Tables;

/// <summary>One value of a row's type that a column can give.</summary>
/// <param name="Name">What its column is called.</param>
/// <param name="Type">A number, bool, enum or string.</param>
/// <param name="Source">The constructor's parameter, or the property or field.</param>
/// <param name="IsRequired">Whether the type has no value of its own for it.</param>
internal sealed record Slot(string Name, Type Type, object? Source, bool IsRequired);

/// <summary>A record, class, struct or tuple, and how one is made of a row's values.</summary>
internal sealed class RowType
{
    private const BindingFlags Public = BindingFlags.Instance | BindingFlags.Public;

    private readonly Type type;
    private readonly ConstructorInfo? constructor;

    /// <param name="type">The type.</param>
    /// <param name="tupleNames">For a tuple, the names of its elements.</param>
    public RowType(Type type, IList<string?>? tupleNames)
    {
        this.type = type;
        constructor = ConstructorOf(type);
        var isTuple = typeof(ITuple).IsAssignableFrom(type);
        string NameOf(ParameterInfo argument) => (isTuple ? tupleNames?.ElementAtOrDefault(argument.Position) : null) ?? argument.Name!;
        Slots = [.. (constructor?.GetParameters() ?? []).Where(argument => Values.IsPlain(argument.ParameterType))
            .Select(argument =>
                new Slot(NameOf(argument), argument.ParameterType, argument, !argument.IsOptional && !IsNullable(argument.ParameterType)))];
        var members = type.GetProperties(Public)
            .Where(property => property.SetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0)
            .Select(property => (Member: (MemberInfo)property, Type: property.PropertyType))
            .Concat(type.GetFields(Public).Where(field => !field.IsInitOnly)
                .Select(field => (Member: (MemberInfo)field, Type: field.FieldType)));
        foreach (var (member, memberType) in isTuple ? [] : members.Where(member => Values.IsPlain(member.Type)))
        {
            if (!Slots.Exists(slot => Sheet.Key(slot.Name) == Sheet.Key(member.Name)))
            {
                Slots.Add(new(member.Name, memberType, member, member.IsDefined(typeof(RequiredMemberAttribute))));
            }
        }
    }

    public List<Slot> Slots { get; }

    public static bool CanFill(Type type) => !type.IsAbstract && !type.IsArray && (type.IsValueType || ConstructorOf(type) is not null)
        && new RowType(type, null).Slots.Count > 0;

    /// <summary>The unit on a type's member, or on its constructor's argument of that name. A pure number shows none.</summary>
    public static string? UnitOf(Type owner, string name)
    {
        var ofMembers = owner.GetMember(name)
            .Select(member => member.GetCustomAttribute<UnitAttribute>()?.Symbol ?? member.GetCustomAttribute<VariableAttribute>()?.Unit);
        var ofArguments = owner.GetConstructors().SelectMany(constructor => constructor.GetParameters())
            .Where(argument => name.Equals(argument.Name, StringComparison.OrdinalIgnoreCase))
            .Select(argument => argument.GetCustomAttribute<UnitAttribute>()?.Symbol);
        return ofMembers.Concat(ofArguments).FirstOrDefault(unit => unit is not (null or "1"));
    }

    public static bool IsNullable(Type type) => Nullable.GetUnderlyingType(type) is not null;

    /// <summary>The value that a member has in <paramref name="row"/>.</summary>
    public static object? ValueOf(Slot slot, object row) => slot.Source switch
    {
        PropertyInfo { CanRead: true } property => property.GetValue(row),
        FieldInfo field => field.GetValue(row),
        _ => null,
    };

    /// <summary>What has no value keeps its default.</summary>
    public object Create(Dictionary<Slot, object> values)
    {
        object? Argument(ParameterInfo argument) =>
            Slots.Find(slot => argument.Equals(slot.Source)) is { } slot && values.TryGetValue(slot, out var value) ? value
            : argument.IsOptional ? Type.Missing : null;

        var row = constructor?.Invoke([.. constructor.GetParameters().Select(Argument)]) ?? Activator.CreateInstance(type)!;
        foreach (var (slot, value) in values)
        {
            (slot.Source as PropertyInfo)?.SetValue(row, value);
            (slot.Source as FieldInfo)?.SetValue(row, value);
        }

        return row;
    }

    /// <summary>The public constructor that takes the most, and nothing that a cell cannot give.</summary>
    private static ConstructorInfo? ConstructorOf(Type type) => type.GetConstructors()
        .Where(candidate => candidate.GetParameters().All(argument => argument.IsOptional || Values.IsPlain(argument.ParameterType)))
        .MaxBy(candidate => candidate.GetParameters().Length);
}

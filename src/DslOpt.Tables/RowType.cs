using System.Reflection;
using System.Runtime.CompilerServices;

namespace DslOpt.Tables;

/// <summary>One value of a row's type that a column can give.</summary>
/// <param name="Name">What its column is called.</param>
/// <param name="Type">Its own, which may be nullable.</param>
/// <param name="Source">The constructor's parameter, or the property or field. Null for the item of a list of plain values.</param>
/// <param name="IsRequired">Whether the type has no value of its own for it.</param>
/// <param name="Unit">The one that it declares.</param>
internal sealed record Slot(string Name, Type Type, object? Source, bool IsRequired, string? Unit)
{
    public Type Plain { get; } = Nullable.GetUnderlyingType(Type) ?? Type;

    public string Key { get; } = CellText.Key(Name);

    public bool IsNumber => !Plain.IsEnum && System.Type.GetTypeCode(Plain) is >= TypeCode.SByte and <= TypeCode.Decimal;

    public bool IsDate => Plain == typeof(DateTime) || Plain == typeof(DateOnly) || Plain == typeof(DateTimeOffset);

    public bool IsVariable => Source is MemberInfo member && member.IsDefined(typeof(VariableAttribute));
}

/// <summary>A record, class, struct or tuple, and how one is made of a row's values.</summary>
internal sealed class RowType
{
    private const BindingFlags Public = BindingFlags.Instance | BindingFlags.Public;

    private readonly Type type;
    private readonly ConstructorInfo? constructor;
    private readonly ParameterInfo[] arguments;

    /// <param name="type">The type.</param>
    /// <param name="tupleNames">For a tuple, the names of its elements.</param>
    public RowType(Type type, IList<string?>? tupleNames)
    {
        this.type = type;
        constructor = ConstructorOf(type);
        arguments = constructor?.GetParameters() ?? [];
        var isTuple = typeof(ITuple).IsAssignableFrom(type);
        Slot SlotOf(string name, Type held, object source, bool isRequired) =>
            new(name, held, source, isRequired, DeclaredUnit(type, name));
        Slots = [.. arguments.Select(argument => SlotOf(
            (isTuple ? tupleNames?.ElementAtOrDefault(argument.Position) : null) ?? argument.Name!,
            argument.ParameterType,
            argument,
            !argument.IsOptional && Nullable.GetUnderlyingType(argument.ParameterType) is null))];
        var members = type.GetProperties(Public)
            .Where(property => property.SetMethod is { IsPublic: true } && property.GetIndexParameters().Length == 0)
            .Select(property => (Member: (MemberInfo)property, Type: property.PropertyType))
            .Concat(type.GetFields(Public).Where(field => !field.IsInitOnly)
                .Select(field => (Member: (MemberInfo)field, Type: field.FieldType)));
        Slots.AddRange(members.Where(member => !isTuple && ArgumentFor(type, member.Member.Name, arguments) is null)
            .Select(member => SlotOf(
                member.Member.Name, member.Type, member.Member, member.Member.IsDefined(typeof(RequiredMemberAttribute)))));
    }

    /// <summary>The constructor's arguments first, in order. Those that no cell can give are among them.</summary>
    public List<Slot> Slots { get; }

    /// <summary>Whether a list of it comes from one column: a number, a bool, an enum, a text, a date or a time.</summary>
    public static bool IsPlain(Type type) => (Nullable.GetUnderlyingType(type) ?? type) is var plain
        && (Type.GetTypeCode(plain) > TypeCode.DBNull
            || (plain.IsValueType && plain.Namespace == nameof(System) && ParserOf(plain) is not null));

    /// <summary>Whether one cell can give it: it is plain, or parses itself.</summary>
    public static bool FitsCell(Type type) => IsPlain(type) || ParserOf(Nullable.GetUnderlyingType(type) ?? type) is not null;

    public static MethodInfo? ParserOf(Type type) =>
        type.GetMethod(nameof(int.Parse), BindingFlags.Static | BindingFlags.Public, [typeof(string), typeof(IFormatProvider)]);

    public static bool CanFill(Type item) => IsPlain(item) || (!item.IsAbstract && !item.IsArray
        && (item.IsValueType || ConstructorOf(item) is not null) && new RowType(item, null).Slots.Exists(slot => FitsCell(slot.Type)));

    /// <summary>The unit on a type's member, or on its constructor's argument of that name. A pure number shows none.</summary>
    public static string? UnitOf(Type owner, string name) => DeclaredUnit(owner, name) is not "1" and var unit ? unit : null;

    public static string? DeclaredUnit(Type owner, string name)
    {
        var members = owner.GetMember(name) is [_, ..] exact ? exact : owner.GetMember(name, Public | BindingFlags.IgnoreCase);
        var ofMembers = members
            .Select(member => member.GetCustomAttribute<UnitAttribute>()?.Symbol ?? member.GetCustomAttribute<VariableAttribute>()?.Unit);
        var ofArguments = owner.GetConstructors()
            .Select(constructor => ArgumentFor(owner, name, constructor.GetParameters())?.GetCustomAttribute<UnitAttribute>()?.Symbol);
        return ofMembers.Concat(ofArguments).FirstOrDefault(unit => unit is not null);
    }

    /// <summary>The value that a member has in <paramref name="row"/>.</summary>
    public static object? ValueOf(Slot slot, object row) => slot.Source switch
    {
        PropertyInfo { CanRead: true } property => property.GetValue(row),
        FieldInfo field => field.GetValue(row),
        _ => null,
    };

    /// <param name="values">One for each slot. Where it is null, the default stays.</param>
    public object Create(object?[] values)
    {
        var row = constructor?.Invoke(
            Array.ConvertAll(arguments, argument => values[argument.Position] ?? (argument.IsOptional ? Type.Missing : null)))
            ?? Activator.CreateInstance(type)!;
        for (var i = arguments.Length; i < values.Length; i++)
        {
            if (values[i] is { } value)
            {
                (Slots[i].Source as PropertyInfo)?.SetValue(row, value);
                (Slots[i].Source as FieldInfo)?.SetValue(row, value);
            }
        }

        return row;
    }

    /// <summary>The argument of a member's very name, or else one in another letter case that is no other member's.</summary>
    private static ParameterInfo? ArgumentFor(Type owner, string member, ParameterInfo[] arguments) =>
        Array.Find(arguments, argument => argument.Name == member)
        ?? Array.Find(
            arguments, argument => CellText.Key(argument.Name!) == CellText.Key(member) && owner.GetMember(argument.Name!).Length == 0);

    /// <summary>The public constructor that takes the most, and needs nothing that a cell cannot give.</summary>
    private static ConstructorInfo? ConstructorOf(Type type) => type.GetConstructors()
        .Where(candidate => candidate.GetParameters().All(argument => argument.IsOptional || FitsCell(argument.ParameterType)))
        .MaxBy(candidate => candidate.GetParameters().Length);
}

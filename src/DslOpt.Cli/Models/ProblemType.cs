using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using DslOpt.Cli.Input;
using DslOpt.Tables;

namespace DslOpt.Cli.Models;

/// <summary>One <c>--set Name=value</c>.</summary>
internal sealed record Setting(string Name, string Text)
{
    /// <summary>The table that <c>@path</c> names. Only a list takes it as one.</summary>
    public TableFile? File => Text is ['@', .. var path] ? TableFile.Parse(path.Trim('"')) : null;

    public static Setting Parse(string argument) => argument.Split(
        '=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, var text]
        ? new(name, text)
        : throw new UsageException($"--set is '{argument}'; it must have the form Parameter=value.");
}

/// <summary>What <c>--set</c> can give a value: a public member that can be written, or an argument of a constructor.</summary>
internal sealed record Parameter(string Name, Type Type, MemberInfo? Member)
{
    /// <summary>As <c>[Unit]</c> gives it, on the member or on the constructor's argument of the same name.</summary>
    public string? DeclaredUnit { get; init; }

    /// <summary>For show, which a pure number has none for.</summary>
    public string? Unit => DeclaredUnit is "1" ? null : DeclaredUnit;

    /// <summary>The name with its unit, for headings.</summary>
    public string Title => Unit is null ? Name : $"{Name} ({Unit})";

    public object? ValueIn(object instance) =>
        Member is FieldInfo field ? field.GetValue(instance)
            : Member is PropertyInfo { CanRead: true } property ? property.GetValue(instance)
            : null;
}

/// <summary>A problem's class, from which instances are made.</summary>
internal sealed class ProblemType(Type type, ModelFiles files)
{
    private const BindingFlags Instance = BindingFlags.Instance | BindingFlags.Public;

    public Type Type => type;

    /// <summary>A constructor's argument and the property that it fills count as one.</summary>
    public List<Parameter> Parameters => field ??=
    [
        .. Writable().Where(parameter => !IsDefined<VariableAttribute>(parameter) && !IsDefined<ObjectiveAttribute>(parameter)
            && !IsDefined<ConstraintAttribute>(parameter) && !IsDefined<ResidualsAttribute>(parameter))
            .Concat(Constructors().SelectMany(constructor => constructor.GetParameters()).Where(argument => !IsVariable(argument))
                .Select(argument => new Parameter(argument.Name!, argument.ParameterType, null)))
            .Where(parameter => TableSettings.CanSet(parameter.Type))
            .Select(parameter => parameter with { DeclaredUnit = RowType.DeclaredUnit(type, parameter.Name) })
            .DistinctBy(parameter =>
                parameter.Member is null && Writable().FirstOrDefault(member => IsSame(member.Name, parameter.Name)) is { } filled
                    ? filled.Name
                    : parameter.Name),
    ];

    /// <summary>The class of that name, or all if none is given.</summary>
    public static List<ProblemType> Select(List<Type> types, string? name, ModelFiles files)
    {
        string NameOf(Type type) =>
            name?.Contains('.', StringComparison.Ordinal) == true || types.Count(other => other.Name == type.Name) > 1
                ? type.FullName!.Replace('+', '.')
                : type.Name;
        return (name is null ? types : [Names.Find("problem", name, types, NameOf)]).ConvertAll(type => new ProblemType(type, files));
    }

    public Parameter Find(string name) => !Parameters.Exists(parameter => IsSame(parameter.Name, name))
        && Writable().FirstOrDefault(member => IsSame(member.Name, name)) is { } member
        ? throw new UsageException(IsDefined<VariableAttribute>(member)
            ? $"{member.Name} is a variable, which the solver chooses; --set takes parameters. To fix it, give it equal bounds."
            : $"{member.Name} cannot be set from the command line, which takes numbers, bools, enums, strings, "
                + "and lists of them or of records.")
        : Names.Find($"parameter of {type.Name} named", name, Parameters, parameter => parameter.Name);

    /// <summary>Runs the user's constructor, setters and bounds.</summary>
    /// <summary>A problem that can be evaluated without an experiment.</summary>
    public Problem Create(IReadOnlyList<Setting> settings)
    {
        var problem = CreateAny(settings);
        return problem.Snapshot.Declared.NeedOfExperiments is { } need ? throw new UsageException(need) : problem;
    }

    public Problem CreateAny(IReadOnlyList<Setting> settings)
    {
        try
        {
            return Instantiate(settings).AsProblem();
        }
        catch (Exception failure) when (failure is not UsageException
            && (failure is TargetInvocationException || Failures.IsFromModel(failure)))
        {
            throw new UsageException(Failures.Describe($"Setting up {type.Name}", failure, files));
        }
    }

    public IProblem Instantiate(IReadOnlyList<Setting> settings)
    {
        var given = new Dictionary<Parameter, object>();
        foreach (var setting in settings)
        {
            var parameter = Find(setting.Name);
            if (!given.TryAdd(parameter, files.Tables.ValueOf(parameter, setting)))
            {
                throw new UsageException($"{parameter.Name} is set twice.");
            }
        }

        var isPlain = given.Count == 0 && !type.IsDefined(typeof(RequiredMemberAttribute)) && type.BaseType == typeof(object);
        return (IProblem)(isPlain && type.GetConstructor(Type.EmptyTypes) is { } plain ? plain.Invoke(null) : Construct(given));
    }

    private static bool IsSame(string first, string? second) => first.Equals(second, StringComparison.OrdinalIgnoreCase);

    private static bool IsDefined<T>(Parameter parameter) => parameter.Member is { } member && Attribute.IsDefined(member, typeof(T));

    /// <summary>As in a positional record. The solver sets it, so any value will do.</summary>
    private bool IsVariable(ParameterInfo argument) => Writable().Any(member =>
        IsSame(member.Name, argument.Name) && member.Type == argument.ParameterType && IsDefined<VariableAttribute>(member));

    private object Construct(Dictionary<Parameter, object> given)
    {
        Parameter? For(ParameterInfo argument) =>
            given.Keys.FirstOrDefault(parameter => IsSame(parameter.Name, argument.Name) && parameter.Type == argument.ParameterType);
        List<string> Lacks(ConstructorInfo constructor) =>
            [.. constructor.GetParameters().Where(argument => For(argument) is null && !argument.IsOptional && !IsVariable(argument))
                .Select(argument => argument.Name!)];

        var chosen = Constructors().OrderBy(constructor => Lacks(constructor).Count)
            .ThenByDescending(constructor => constructor.GetParameters().Count(argument => For(argument) is not null))
            .ThenBy(constructor => constructor.GetParameters().Length).First();
        var required = Writable().Where(member => IsDefined<RequiredMemberAttribute>(member) && !IsDefined<VariableAttribute>(member)
            && !given.Keys.Any(parameter => parameter.Member == member.Member)
            && !chosen.IsDefined(typeof(System.Diagnostics.CodeAnalysis.SetsRequiredMembersAttribute)));
        if (Lacks(chosen).Concat(required.Select(member => member.Name)).ToList() is { Count: > 0 } missing)
        {
            throw new UsageException(missing.TrueForAll(name => Parameters.Exists(parameter => IsSame(parameter.Name, name)))
                ? $"{type.Name} has no default for {Names.List(missing)}. "
                    + $"Add {string.Join(" ", missing.Select(name => $"--set {name}=VALUE"))}."
                : $"{type.Name} needs {Names.List(missing)}, which the command line cannot give. Add a constructor without arguments, "
                    + "or a [Problem] subclass that has one.");
        }

        var instance = chosen.Invoke([.. chosen.GetParameters()
            .Select(argument => For(argument) is { } parameter ? given[parameter] : argument.IsOptional ? Type.Missing : null)]);
        foreach (var parameter in given.Keys.Except(chosen.GetParameters().Select(For)))
        {
            Action<object, object> set = parameter!.Member switch
            {
                FieldInfo { IsInitOnly: true } or PropertyInfo { SetMethod: null } => (owner, items) => Refill(parameter, owner, items),
                FieldInfo field => field.SetValue,
                PropertyInfo property => property.SetValue,
                _ => throw new UsageException($"No constructor of {type.Name} takes {parameter.Name} with just the values given."),
            };
            set(instance, given[parameter]);
        }

        return instance;
    }

    private static void Refill(Parameter parameter, object owner, object items)
    {
        var list = parameter.ValueIn(owner) as IList ?? throw new UsageException($"{parameter.Name} is null and has no setter.");
        list.Clear();
        foreach (var item in (IList)items)
        {
            list.Add(item);
        }
    }

    /// <summary>The public ones if there are any, and never a record's copy constructor.</summary>
    private IEnumerable<ConstructorInfo> Constructors() => (type.GetConstructors() is { Length: > 0 } open
        ? open
        : type.GetConstructors(Instance | BindingFlags.NonPublic))
        .Where(constructor => !constructor.IsDefined(typeof(CompilerGeneratedAttribute)));

    /// <summary>A stored list needs no setter: its items can be replaced.</summary>
    private IEnumerable<Parameter> Writable()
    {
        static bool IsList(Type held) => held.IsGenericType && held.GetGenericTypeDefinition() == typeof(List<>);
        static bool IsStored(PropertyInfo property) => property.GetMethod?.IsDefined(typeof(CompilerGeneratedAttribute)) == true;
        var properties = type.GetProperties(Instance).Where(property => property.GetIndexParameters().Length == 0)
            .Where(property => property.SetMethod is { IsPublic: true }
                || (property.SetMethod is null && IsList(property.PropertyType) && IsStored(property)));
        var fields = type.GetFields(Instance).Where(field => !field.IsInitOnly || IsList(field.FieldType));
        return properties.Select(property => new Parameter(property.Name, property.PropertyType, property))
            .Concat(fields.Select(field => new Parameter(field.Name, field.FieldType, field)));
    }
}

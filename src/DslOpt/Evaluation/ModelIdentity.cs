using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using DslOpt.CompilerServices;
using DslOpt.Modelling;
using static DslOpt.Settings;

namespace DslOpt.Evaluation;

/// <summary>
/// Everything that makes two models the same, as named facts. Journals store them, so a change to their wording would make
/// every stored journal look changed.
/// </summary>
[RequiresUnreferencedCode(ValueText.Reflects)]
internal sealed class ModelIdentity(IReadOnlyDictionary<string, string> facts)
{
    private const string ClassFact = "class";
    private const string Layout = "layout";
    private const string Code = "code of ";
    private const string MoreCode = "further code of ";
    private const string Parameter = "parameter ";
    private const string MoreOfParameter = "contents of ";
    private const string Library = "library ";
    private const string BroughtCode = "library code in ";

    /// <summary>Counts up whenever facts are added. The first release did not store it.</summary>
    private const string Edition = "edition";
    private const string FirstEdition = "1";
    private const string CurrentEdition = "3";

    private const int ChangesShown = 8;
    private const int ValuesShown = 8;

    public IReadOnlyDictionary<string, string> Facts => facts;

    public string Class => facts.GetValueOrDefault(ClassFact, "");

    /// <summary>It leaves out the programs of jobs, since a client need not have those of its workers.</summary>
    public string Digest => field ??= ValueText.Digest(facts.Where(fact => !JobFacts.IsOfProgram(fact.Key))
        .OrderBy(fact => fact.Key, StringComparer.Ordinal).SelectMany(fact => new[] { fact.Key, fact.Value }));

    public bool HasPrograms => facts.Keys.Any(JobFacts.IsOfProgram);

    private string OwnEdition => facts.GetValueOrDefault(Edition, FirstEdition);

    /// <summary>A fact that an earlier release stored, as this one states it.</summary>
    public static string Restated(string name, string value) => After(Parameter, name) is null ? value : ValueText.Concealed(value);

    public static ModelIdentity Of(Snapshot snapshot)
    {
        var model = snapshot.Original.Declared;
        var facts = new Dictionary<string, string>
        {
            [ClassFact] = ValueText.NameOf(snapshot.Template.GetType()) + (model.Has(ModelTraits.Noisy) ? ", noisy" : ""),
            [Edition] = CurrentEdition,
            [Layout] = ValueText.Digest([
                .. model.Variables.Select(variable => $"variable {variable.Label.Name} {variable.Length}"),
                .. model.Objectives.Select(objective => $"{(objective.Loss is null ? "objective" : "residuals")} {objective.Label.Name}"),
                .. model.Constraints.Select(constraint =>
                    $"constraint {constraint.Label.Name} {(constraint.IsArray ? 0 : constraint.Parts)} {constraint.IsRule}")]),
        };
        foreach (var axes in model.Axes.GroupBy(axis => axis.Variable.Label.Name))
        {
            var ranges = axes.Select(Describe).ToList();
            var range = ranges.TrueForAll(other => other == ranges[0]) ? ranges[0] : $"bounds #{ValueText.Digest(ranges)}";
            facts[$"variable {axes.Key}"] = axes.First().Variable.IsArray ? $"{ranges.Count} elements, {range}" : range;
        }

        foreach (var ofMember in model.Variations.GroupBy(variation => model.Axes[variation.Slot].Variable.Label.Name))
        {
            facts[$"variation of {ofMember.Key}"] = string.Join(" and ", ofMember.Select(Describe).Distinct());
        }

        foreach (var objective in model.Objectives)
        {
            facts[$"objective {objective.Label.Name}"] = (objective.Sign < 0 ? "maximised" : "minimised")
                + (double.IsNaN(objective.Weight) ? "" : $", weight {Show(objective.Weight)}")
                + (objective.Loss is { IsRobust: true } loss ? $", {loss.Kind} loss of scale {Show(loss.Scale)}" : "")
                + (objective.Priority is { } priority ? $", priority {Show(priority)}" : "");
        }

        foreach (var constraint in model.Constraints)
        {
            facts[$"constraint {constraint.Label.Name}"] = constraint.IsRule
                ? "true"
                : string.Join(" and ", constraint.Limits.Select(Describe));
        }

        AddCodeAndParameters(snapshot, facts);
        return new(facts);
    }

    /// <summary>What an experiment gave holds whatever the bounds, limits and formulas are, so only names and units count.</summary>
    public static ModelIdentity OfTrials(Model model)
    {
        static string NameOf(Axis axis) => $"{(axis.Variable.IsMeasured ? "measured" : "variable")} {axis.Name}";

        var facts = model.Axes.ToDictionary(NameOf, axis => axis.Variable.Label.Unit is { } unit ? $"in {unit}" : "without a unit");
        facts[Layout] = ValueText.Digest(facts.Keys.Order(StringComparer.Ordinal));
        facts[ClassFact] = model.Name;
        facts[Edition] = CurrentEdition;
        return new(facts);
    }

    /// <summary>Whether it lacks facts because an earlier release made it.</summary>
    public bool IsOlderThan(ModelIdentity other) => string.CompareOrdinal(OwnEdition, other.OwnEdition) < 0;

    /// <summary>Whether each number of a design and of its readings means the same in both.</summary>
    public bool HasLayoutOf(ModelIdentity other) => facts.GetValueOrDefault(Layout) == other.Facts.GetValueOrDefault(Layout);

    /// <summary>What differs from <paramref name="other"/>, which is <paramref name="there"/>, or null if nothing does.</summary>
    public string? DifferencesFrom(ModelIdentity other, string there)
    {
        var older = IsOlderThan(other) ? this : other.IsOlderThan(this) ? other : null;
        var changes = new List<string>();
        foreach (var name in facts.Keys.Union(other.Facts.Keys).Where(name => name is not (Layout or Edition))
            .Order(StringComparer.Ordinal))
        {
            var (ours, theirs) = (facts.GetValueOrDefault(name), other.Facts.GetValueOrDefault(name));
            var isUnknownToOne = (ours is null || theirs is null) && older?.MayDifferInHaving(name) == true;
            if (ours != theirs && !isUnknownToOne && !RepeatsAnother(name, other))
            {
                changes.Add(Difference(name, ours, theirs, there));
            }
        }

        if (changes.Count == 0)
        {
            return HasLayoutOf(other) ? null : "the members come in another order or form";
        }

        var more = changes.Count > ChangesShown ? $"; and {changes.Count - ChangesShown} more" : "";
        return string.Join("; ", changes.Take(ChangesShown)) + more;
    }

    private static void AddCodeAndParameters(Snapshot snapshot, Dictionary<string, string> facts)
    {
        // Reading a Lazy runs it, which must not happen to the template.
        var identity = new IdentityBuilder();
        StateCopier.CopyOf(snapshot.Template).Identify(identity);
        if (identity.MakesJobs)
        {
            throw new ArgumentException(
                $"{snapshot.Declared.Name} makes an ExternalJob in each evaluation, where a journal or a worker cannot see that its files "
                + "have changed. Keep the job in a field, and write what varies as {{Name}} in its arguments.");
        }

        foreach (var (member, hash) in identity.Sources)
        {
            facts[Code + member] = hash;
        }

        foreach (var (member, hash) in identity.Details)
        {
            facts[MoreCode + member] = hash;
        }

        var type = snapshot.Template.GetType();
        var libraries = new Libraries(ProjectOf(type), identity.Libraries);
        foreach (var library in libraries.Called)
        {
            facts[Library + library.GetName().Name] = CodeDigest.Of(library);
        }

        Add(facts, BroughtCode + "the subclass", libraries.DigestOfOthers([type]));
        var jobs = new List<ExternalJob>();
        foreach (var (name, value) in identity.Parameters)
        {
            var sources = new HashSet<MemberInfo>();
            facts[Parameter + name] = ValueText.Concealed(ValueText.Of(value, identity.Tallies, sources, out var rest, jobs));
            Add(facts, MoreOfParameter + name, rest);
            Add(facts, BroughtCode + Parameter + name, libraries.DigestOfOthers(sources));
        }

        foreach (var (name, digests) in JobFacts.Of(jobs))
        {
            facts[name] = ValueText.Conceal(string.Concat(digests));
        }
    }

    private static void Add(Dictionary<string, string> facts, string name, string? value)
    {
        if (value is not null)
        {
            facts[name] = value;
        }
    }

    /// <summary>The assembly of the adapter, which a subclass need not be in.</summary>
    private static Assembly ProjectOf(Type type)
    {
        var map = type.GetInterfaceMap(typeof(IProblem));
        return map.TargetMethods[Array.FindIndex(map.InterfaceMethods, method => method.Name == nameof(IProblem.Identify))].Module.Assembly;
    }

    private static string? After(string prefix, string name) =>
        name.StartsWith(prefix, StringComparison.Ordinal) ? name[prefix.Length..] : null;

    private static string Difference(string name, string? ours, string? theirs, string there)
    {
        if (After(MoreOfParameter, name) is { } parameter)
        {
            return $"what parameter {parameter} holds differs";
        }

        var member = After(Code, name) ?? After(MoreCode, name);
        var subject = member is null ? name : Code + member;
        return (ours, theirs) switch
        {
            (null, _) => $"{subject} is only {there}",
            (_, null) => $"{subject} is not {there}",
            _ when After(Library, name) is not null => $"the {name} differs",
            _ when ValueText.IsConcealed(ours) || ValueText.IsConcealed(theirs) => $"{name} differs",
            _ => member is null ? $"{name} is {ours} here and {theirs} {there}" : $"the {subject} differs",
        };
    }

    /// <summary>Whether a later edition may have, or lack, a fact of this name for the same model.</summary>
    private bool MayDifferInHaving(string name) =>
        (After(Library, name) ?? After(Parameter, name) ?? After(MoreOfParameter, name)) is not null
        || (OwnEdition == FirstEdition && (After(Code, name) ?? After(MoreCode, name)) is not null);

    /// <summary>Whether the main fact about the same member differs too, and so says it already.</summary>
    private bool RepeatsAnother(string name, ModelIdentity other)
    {
        var main = After(MoreCode, name) is { } member ? Code + member : After(MoreOfParameter, name) is { } held ? Parameter + held : null;
        return main is not null && facts.GetValueOrDefault(main) != other.Facts.GetValueOrDefault(main);
    }

    private static string Describe(Limit limit)
    {
        var tolerance = limit.IsExact ? Limit.AcceptedError : limit.Tolerance;
        return $"at {(limit.Sign > 0 ? "least" : "most")} {Show(limit.Value)}{(tolerance > 0 ? $" within {Show(tolerance)}" : "")}";
    }

    private static string Describe(Variation variation) =>
        $"{variation.Distribution?.ToString() ?? "within"} {Show(variation.Size)}{(variation.IsRelative ? " of its value" : "")}";

    private static string Describe(Axis axis)
    {
        if (!axis.IsCatalogue)
        {
            return $"{Show(axis.Stored.Min)} to {Show(axis.Stored.Max)}"
                + $"{(axis.IsDiscrete ? $" in steps of {Show(axis.Step)}" : "")}{(axis.IsLog ? " on a log scale" : "")}";
        }

        var values = Enumerable.Range(0, (int)axis.LastLevel + 1).Select(level => axis.ValueAt(level))
            .Select(value => $"{axis.NameOf(value)} {Show(value)}".TrimStart());
        return axis.LastLevel < ValuesShown ? $"one of {string.Join(", ", values)}" : $"one of the values #{ValueText.Digest(values)}";
    }
}

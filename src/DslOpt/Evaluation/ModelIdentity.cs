using System.Diagnostics.CodeAnalysis;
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
    private const int ChangesShown = 8;
    private const int ValuesShown = 8;

    public IReadOnlyDictionary<string, string> Facts => facts;

    public string Class => facts.GetValueOrDefault(ClassFact, "");

    public string Digest => field ??= ValueText.Digest(facts.OrderBy(fact => fact.Key, StringComparer.Ordinal).SelectMany(fact => new[] { fact.Key, fact.Value }));

    public static ModelIdentity Of(Snapshot snapshot)
    {
        var (model, identity) = (snapshot.Model, snapshot.Identify());
        var facts = new Dictionary<string, string>
        {
            [ClassFact] = ValueText.NameOf(snapshot.Template.GetType()) + (model.Has(CompilerServices.ModelTraits.Noisy) ? ", noisy" : ""),
            [Layout] = ValueText.Digest([
                .. model.Variables.Select(variable => $"variable {variable.Label.Name} {variable.Length}"),
                .. model.Objectives.Select(objective => $"objective {objective.Label.Name}"),
                .. model.Constraints.Select(constraint => $"constraint {constraint.Label.Name} {(constraint.IsArray ? 0 : constraint.Parts)} {constraint.IsRule}")]),
        };
        foreach (var axes in model.Axes.GroupBy(axis => axis.Variable.Label.Name))
        {
            var ranges = axes.Select(Describe).ToList();
            var range = ranges.TrueForAll(other => other == ranges[0]) ? ranges[0] : $"bounds #{ValueText.Digest(ranges)}";
            facts[$"variable {axes.Key}"] = axes.First().Variable.IsArray ? $"{ranges.Count} elements, {range}" : range;
        }

        foreach (var objective in model.Objectives)
        {
            facts[$"objective {objective.Label.Name}"] = (objective.Sign < 0 ? "maximised" : "minimised") + (double.IsNaN(objective.Weight) ? "" : $", weight {Show(objective.Weight)}");
        }

        foreach (var constraint in model.Constraints)
        {
            facts[$"constraint {constraint.Label.Name}"] = constraint.IsRule ? "true" : string.Join(" and ", constraint.Limits.Select(Describe));
        }

        foreach (var (member, hash) in identity.Sources)
        {
            facts[Code + member] = hash;
        }

        foreach (var (name, value) in identity.Parameters)
        {
            facts[$"parameter {name}"] = ValueText.Of(value);
        }

        return new(facts);
    }

    /// <summary>Whether each number of a design and of its readings means the same in both.</summary>
    public bool HasLayoutOf(ModelIdentity other) => facts.GetValueOrDefault(Layout) == other.Facts.GetValueOrDefault(Layout);

    /// <summary>What differs from <paramref name="other"/>, which is <paramref name="there"/>, or null if nothing does.</summary>
    public string? DifferencesFrom(ModelIdentity other, string there)
    {
        var changes = facts.Keys.Union(other.Facts.Keys).Where(name => name != Layout).Order(StringComparer.Ordinal)
            .Select(name => (facts.GetValueOrDefault(name), other.Facts.GetValueOrDefault(name)) switch
            {
                var (ours, theirs) when ours == theirs => null,
                (null, _) => $"{name} is only {there}",
                (_, null) => $"{name} is not {there}",
                _ when name.StartsWith(Code, StringComparison.Ordinal) => $"the {name} differs",
                var (ours, theirs) => $"{name} is {ours} here and {theirs} {there}",
            }).OfType<string>().ToList();
        return changes.Count == 0 ? (HasLayoutOf(other) ? null : "the members come in another order or form")
            : string.Join("; ", changes.Take(ChangesShown)) + (changes.Count > ChangesShown ? $"; and {changes.Count - ChangesShown} more" : "");
    }

    private static string Describe(Limit limit)
    {
        var tolerance = limit.IsExact ? Limit.AcceptedError : limit.Tolerance;
        return $"at {(limit.Sign > 0 ? "least" : "most")} {Show(limit.Value)}{(tolerance > 0 ? $" within {Show(tolerance)}" : "")}";
    }

    private static string Describe(Axis axis)
    {
        if (!axis.IsCatalogue)
        {
            return $"{Show(axis.Min)} to {Show(axis.Max)}{(axis.IsDiscrete ? $" in steps of {Show(axis.Step)}" : "")}{(axis.IsLog ? " on a log scale" : "")}";
        }

        var values = Enumerable.Range(0, (int)axis.LastLevel + 1).Select(level => axis.ValueAt(level)).Select(value => $"{axis.NameOf(value)} {Show(value)}".TrimStart());
        return axis.LastLevel < ValuesShown ? $"one of {string.Join(", ", values)}" : $"one of the values #{ValueText.Digest(values)}";
    }
}
